#include "extract/url/wrappers.h"

#include "base/text.h"
#include "base/word_list.h"
#include "mail/encoding/transfer.h"
#include "names/host.h"

/* google.com, google.de, google.co.uk, google.com.au and so on. */
static bool is_google(const char *host)
{
    struct span name = span_of(host);
    span_take(&name, "www.");
    if (!span_take(&name, "google."))
        return false;
    if (!span_take(&name, "co."))
        span_take(&name, "com.");
    return name.len == 2 || span_is(name, "com");
}

bool wrappers_take_amp_path(struct span *value)
{
    if (!span_take(value, "amp/") && !span_take(value, "/amp/"))
        return false;
    span_take(value, "s/");
    return true;
}

static size_t amp_prefix(const char *host, struct span path)
{
    struct span rest = path;
    if (span_take(&rest, "/amp/")) {
        if (!is_google(host))
            return 0;
    } else if (span_at(rest, 2) == '/' && (host_is_within(host, "cdn.ampproject.org") ||
                                           host_is_within(host, "bing-amp.com"))) {
        rest = span_skip(rest, strlen("/c/"));
    } else {
        return 0;
    }
    span_take(&rest, "s/");
    return path.len - rest.len;
}

static bool is_mimecast_token_byte(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '_';
}

/* Only Mimecast knows the page, but it names the host: "/s/TOKEN?domain=HOST". */
static size_t mimecast_prefix(const char *host, struct span path)
{
    struct span rest = path;
    if (!span_take(&rest, "/s/") ||
        !(host_is_within(host, "mimecast.com") || host_is_within(host, "mimecastprotect.com")))
        return 0;
    rest = span_skip(rest, span_count(rest, is_mimecast_token_byte));
    return span_take(&rest, "?domain=") ? path.len - rest.len : 0;
}

/* Postmark's first segment holds the scheme, and its second the rest: "/3s/HOST/TOKEN". */
static size_t postmark_prefix(const char *host, struct span path)
{
    if (!ascii_is_digit(span_at(path, 1)) || !host_is_within(host, "pstmrk.it"))
        return 0;
    size_t len = 1 + span_count(span_skip(path, 1), ascii_is_alnum);
    return span_at(path, len) == '/' ? len + 1 : 0;
}

size_t wrappers_target_offset(const char *host, struct span path)
{
    size_t offset = amp_prefix(host, path);
    if (offset == 0)
        offset = mimecast_prefix(host, path);
    return offset ? offset : postmark_prefix(host, path);
}

struct span wrappers_without_trailer(struct span target)
{
    return span_has(target, '_') ? span_first(target, span_find_text(target, "___.")) : target;
}

/* Returns what stands before a proxy's own name in `host`, or the empty span. */
static struct span before_proxy(struct span host)
{
    static const struct {
        const char *suffix;
        bool has_site; /* one more label names the proxy's region or customer */
    } proxies[] = {
        {".translate.goog", false}, {".cdn.ampproject.org", false},
        {".mcas.ms", false},        {".admin-mcas.ms", false},
        {".mcas-gov.ms", false},    {".mcas-gov.us", false},
        {".cas.ms", true},          {".rproxy.goskope.com", false},
        {".idm.oclc.org", true},    {".proxy.openathens.net", true},
    };
    for (size_t i = 0; i < COUNT_OF(proxies); i++) {
        if (!span_ends_nocase(host, proxies[i].suffix))
            continue;
        host.len -= strlen(proxies[i].suffix);
        if (!proxies[i].has_site)
            return host;
        return span_first(host, span_has(host, '.') ? span_find_last(host, '.') : 0);
    }
    /* Libraries run theirs under their own domains. Any firm may have a host named "proxy". */
    for (struct span rest = span_skip(host, span_find(host, '.') + 1); span_has(rest, '.');) {
        struct span carried = span_first(host, host.len - rest.len - 1),
                    label = span_cut(&rest, '.');
        bool is_sure = span_starts(label, "ezp") || span_starts(label, "libproxy");
        struct span ending = span_skip(carried, carried.len - strlen(".com"));
        if (span_has(rest, '.') && (is_sure || (span_has_text(label, "proxy") &&
                                                (span_starts(carried, "www") ||
                                                 word_list_has(" .com -com .org -org ", ending)))))
            return carried;
    }
    return span_of("");
}

bool wrappers_add_proxied(struct buffer *out, const char *host)
{
    /* This spares the search to most hosts. */
    struct span name = span_of(host);
    if (span_ends_nocase(name, ".com") && !strstr(host, "proxy") && !strstr(host, ".ezp"))
        return false;
    struct span carried = before_proxy(name);
    /* A certificate's wildcard covers one label, so there '-' stands for a dot and "--" for '-'. */
    if (span_has(carried, '.'))
        buffer_add(out, carried);
    else
        for (struct span rest = carried; rest.len;)
            buffer_add_byte(out, span_take(&rest, "--")  ? '-'
                                 : span_take(&rest, "-") ? '.'
                                                         : *span_take_first(&rest, 1).ptr);
    return carried.len > 0;
}

void wrappers_add_proofpoint_v2(struct buffer *out, struct span value)
{
    for (size_t i = 0; i < value.len; i++)
        buffer_add_byte(out, value.ptr[i] == '-' ? '%' : value.ptr[i] == '_' ? '/' : value.ptr[i]);
}

/* In v3, '*' stands for the next character of a list, and "**A" for the next two, "**B" three. */
static size_t take_run_length(struct span *rest)
{
    static const char lengths[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    if (span_at(*rest, 0) != '*')
        return 1;
    size_t index = span_find(span_of(lengths), (char)span_at(*rest, 1));
    if (index == strlen(lengths))
        return 1;
    *rest = span_skip(*rest, 2);
    return index + 2;
}

/* Takes `count` bytes of replacements off the list, rounded up to whole characters. */
static void take_replacement(struct buffer *out, struct span *list, size_t count)
{
    struct span before = *list;
    while (list->len && before.len - list->len < count)
        text_take_character(list);
    buffer_add(out, before.len ? span_first(before, before.len - list->len) : span_of("*"));
}

void wrappers_take_proofpoint_v3(struct buffer *out, struct span *rest)
{
    struct span url = span_first(*rest, span_find_text(*rest, "__;"));
    *rest = span_skip(*rest, url.len + strlen("__;"));
    struct span encoded = span_take_first(rest, span_find_any(*rest, "!&/"));
    struct buffer decoded = {0};
    base64_add_decoded(&decoded, encoded);
    for (struct span list = buffer_span(&decoded); url.len;) {
        bool has_star = span_has(url, '*');
        buffer_add(out, span_cut(&url, '*'));
        if (has_star)
            take_replacement(out, &list, take_run_length(&url));
    }
    out->failed |= decoded.failed;
    buffer_free(&decoded);
}
