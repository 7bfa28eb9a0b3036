#include "url/url.h"

#include <unictype.h>

#include "base/scan.h"
#include "base/text.h"

enum { NON_JOINER = 0x200c, JOINER = 0x200d };

static bool is_scheme_character(int c)
{
    return ascii_is_alnum(c) || c == '+' || c == '-' || c == '.';
}

static enum url_kind kind_of_scheme(struct span scheme)
{
    static const struct {
        const char *name;
        enum url_kind kind;
    } schemes[] = {
        {"https", URL_WEB},      {"http", URL_WEB},   {"mailto", URL_MAILTO},
        {"cid", URL_INERT},      {"tel", URL_TEL},    {"data", URL_DATA},
        {"ftp", URL_WEB},        {"ws", URL_WEB},     {"wss", URL_WEB},
        {"sms", URL_TEL},        {"callto", URL_TEL}, {"mid", URL_INERT},
        {"about", URL_INERT},    {"urn", URL_INERT},  {"javascript", URL_INERT},
        {"vbscript", URL_INERT},
    };
    if (span_is(scheme, "https") || span_is(scheme, "http"))
        return URL_WEB; /* a short cut */
    for (size_t i = 0; i < COUNT_OF(schemes); i++)
        if (span_is_nocase(scheme, schemes[i].name))
            return schemes[i].kind;
    return URL_OPAQUE;
}

static inline scan_matches ends_userinfo_or_authority(scan_bytes c)
{
    return (c == '@') | (c == '/') | (c == '\\') | (c == '?') | (c == '#');
}

static void split_authority(struct url *url)
{
    size_t start = 0;
    size_t end = scan_find(url->path, ends_userinfo_or_authority);
    while (span_at(url->path, end) == '@') {
        start = end + 1;
        end = start + scan_find(span_skip(url->path, start), ends_userinfo_or_authority);
    }
    struct span host_and_port = span_skip(span_first(url->path, end), start);
    url->has_userinfo = start > 0;
    url->host = span_first(host_and_port, span_find(host_and_port, ':'));
    url->port = span_skip(host_and_port, url->host.len);
    url->path = span_skip(url->path, end);
}

struct url url_split(struct span text, struct span base_scheme)
{
    struct span none = span_of("");
    struct url url = {.scheme = none, .host = none, .port = none, .path = text};
    size_t len = ascii_is_alpha(span_at(text, 0)) ? span_count(text, is_scheme_character) : 0;
    if (len && span_at(text, len) == ':') {
        url.scheme = span_first(text, len);
        url.kind = kind_of_scheme(url.scheme);
        url.path = span_skip(text, len + 1);
    }
    size_t slashes = span_count(url.path, url_is_slash);
    if (url.kind == URL_RELATIVE && slashes >= 2)
        url.kind = URL_WEB;
    else if (url.kind == URL_WEB && slashes < 2 && span_equal_nocase(url.scheme, base_scheme))
        url.kind = URL_RELATIVE;
    else if (url.kind == URL_OPAQUE && (slashes == 2 || slashes > 3))
        url.kind = URL_HOSTED;
    if (url.kind == URL_WEB || url.kind == URL_HOSTED) {
        url.path = span_skip(url.path, slashes);
        split_authority(&url);
    }
    return url;
}

bool url_has_valid_port(const struct url *url)
{
    uint64_t number = 0;
    return url->port.len <= 1 || span_to_number(span_skip(url->port, 1), UINT16_MAX, &number);
}

size_t url_trailing_scheme_length(struct span text)
{
    if (span_ends_nocase(text, "https"))
        return strlen("https");
    if (span_ends_nocase(text, "http"))
        return strlen("http");
    return span_ends_nocase(text, "ftp") ? strlen("ftp") : 0;
}

void url_add_visible(struct buffer *out, struct span host, bool keep_joiners)
{
    while (host.len) {
        struct span before = host;
        uint32_t c = text_take_character(&host);
        bool is_kept_joiner = keep_joiners && (c == NON_JOINER || c == JOINER);
        if (c < 0x80 || is_kept_joiner || !uc_is_property_default_ignorable_code_point(c))
            buffer_add(out, span_first(before, before.len - host.len));
    }
}
