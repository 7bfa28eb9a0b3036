#include "extract/url/embedded.h"

#include "base/text.h"
#include "extract/text/bare_name.h"
#include "extract/url/url.h"
#include "extract/url/wrappers.h"
#include "mail/encoding/transfer.h"

/* An authority that is cut off and longer than this may not fit into the next call's overlap. */
enum { MAX_CUT_AUTHORITY = 300, MIN_BASE64 = 16 };

/* Text that may hold URLs, under `depth` layers of encoding. */
struct layer {
    const struct link *link;
    struct span text;
    unsigned depth;
    bool is_open_ended;
};

static void search(struct layer layer);

static struct layer part_of(struct layer layer, struct span part)
{
    layer.is_open_ended &= part.ptr + part.len == layer.text.ptr + layer.text.len;
    layer.text = part;
    return layer;
}

/* Searches what `encoded` was decoded to, and frees that. */
static void search_decoded(struct layer encoded, struct buffer *decoded)
{
    unsigned *limits = &encoded.link->findings->limits;
    encoded.text = buffer_span(decoded);
    if (encoded.depth++ < MAX_WRAPPING)
        search(encoded);
    else
        *limits |= LIMIT_REDIRECTS;
    note_and_free(limits, decoded);
}

static void add_translated(const struct link *link, const struct found_host *proxy)
{
    struct buffer name = {0};
    if (proxy && wrappers_add_translated(&name, proxy->name))
        link_add_host(link, buffer_span(&name));
    note_and_free(&link->findings->limits, &name);
}

static bool is_authority_byte(int c)
{
    return bare_name_allows_byte(c) || c == '@' || c == ':' || c == '+' || c == '!' || c == '$' ||
           c == '~' || c == '%';
}

static bool is_path_byte(int c)
{
    return c > ' ' && c != '"' && c != '<' && c != '>' && c != '|';
}

static bool is_base64_byte(int c)
{
    return ascii_is_alnum(c) || c == '+' || c == '-' || c == '_';
}

static bool is_cut_off(struct layer layer, struct span rest, size_t authority_len)
{
    if (!layer.is_open_ended || authority_len < rest.len)
        return false;
    if (authority_len > MAX_CUT_AUTHORITY)
        layer.link->findings->limits |= LIMIT_LENGTH;
    return true;
}

/* Takes the authority that `rest` starts with. */
static struct found_host *take_host(struct layer layer, struct span *rest, bool needs_suffix)
{
    const struct suffix_list *suffixes = layer.link->findings->suffixes;
    struct span authority = span_first(*rest, span_count(*rest, is_authority_byte));
    if (is_cut_off(layer, *rest, authority.len)) {
        *rest = span_of("");
        return NULL;
    }
    size_t at = span_find_last(authority, '@');
    struct span host = at < authority.len ? span_skip(authority, at + 1) : authority;
    /* The next URL may follow without a separator. */
    size_t next_scheme = span_ends_nocase(host, ":")
                             ? url_trailing_scheme_length(span_first(host, host.len - 1))
                             : 0;
    size_t unread = next_scheme ? next_scheme + strlen(":") : 0;
    struct span name = bare_name_at_start(suffixes, span_first(host, host.len - unread));
    *rest = span_skip(*rest, authority.len - unread);
    if (needs_suffix && (at < authority.len || !bare_name_has_suffix(suffixes, name) ||
                         !bare_name_looks_like_host(name, span_at(*rest, 0) == '/')))
        return NULL;
    struct found_host *found = link_add_host(layer.link, name);
    add_translated(layer.link, found);
    return found;
}

static bool names_a_target(struct span key)
{
    return span_ends_nocase(key, "url") || span_ends_nocase(key, "uri") ||
           span_starts_nocase(key, "redir") || span_is_nocase(key, "goto") ||
           span_is_nocase(key, "link") || span_is_nocase(key, "target") ||
           span_starts_nocase(key, "dest");
}

enum start { NO_URL, CERTAIN_URL, LIKELY_URL };

/* Takes a word and a separator. If they start a URL, leaves `rest` at its authority instead. */
static enum start take_start(struct span *rest, struct span word, int before)
{
    int after = span_at(*rest, word.len);
    if (after == '.' && span_is_nocase(word, "www") && before != '.' && before != '-' &&
        before != '_' && before != '@')
        return LIKELY_URL;
    *rest = span_skip(*rest, word.len + 1);
    /* Google's "/url?q=". */
    if (after == '?' && span_is(word, "url") && span_take(rest, "q="))
        after = '=';
    if (after != ':' && after != '=')
        return NO_URL;
    if (after == '=' && wrappers_take_amp_path(rest))
        return LIKELY_URL;
    size_t slashes = span_count(*rest, url_is_slash);
    if (after == ':' ? slashes >= 1 && url_trailing_scheme_length(word) : slashes >= 2) {
        *rest = span_skip(*rest, slashes);
        return after == ':' ? CERTAIN_URL : LIKELY_URL;
    }
    struct span first = span_first(*rest, span_count(*rest, ascii_is_alnum));
    int next = span_at(*rest, first.len);
    return after == '=' && (next == '.' || next == '-') && !url_trailing_scheme_length(first) &&
                   names_a_target(word)
               ? LIKELY_URL
               : NO_URL;
}

/* Takes a URL in Proofpoint's v2 form, or a URL or JSON in base64, if `word` starts one. */
static bool take_encoded(struct layer layer, struct span *rest, struct span word)
{
    struct buffer decoded = {0};
    struct span encoded = *rest;
    if (span_at(*rest, word.len) == '-' && span_starts_nocase(span_skip(*rest, word.len), "-3A_") &&
        url_trailing_scheme_length(word)) {
        wrappers_add_proofpoint_v2(&decoded, encoded);
        *rest = span_of("");
    } else {
        if (word.len < MIN_BASE64 || !(span_has(word, 'H') || word.ptr[0] == 'e'))
            return false;
        size_t at = span_starts(word, "eyJ") ? 0 : span_find_text(word, "aHR0c");
        if (at == word.len)
            return false;
        encoded = span_skip(encoded, at);
        encoded.len = span_count(encoded, is_base64_byte);
        base64_add_decoded(&decoded, encoded);
        *rest = span_skip(*rest, at + encoded.len);
    }
    search_decoded(part_of(layer, encoded), &decoded);
    return true;
}

static void add_page(struct layer layer, const struct found_host *host, struct span path)
{
    if (host)
        link_add_page(layer.link, host, span_first(path, span_count(path, is_path_byte)));
}

/* One parameter with no percent-escape left. Each URL's path ends where the next URL starts. */
static void search_plain(struct layer layer)
{
    const struct found_host *host = NULL;
    struct span path = span_of("");
    for (struct span rest = layer.text; rest.len;) {
        struct span word = span_first(rest, span_count(rest, ascii_is_alnum));
        size_t passed = path.len - rest.len;
        size_t offset = host && passed == 0 ? wrappers_target_offset(host->name, rest) : 0;
        int before = rest.len < layer.text.len ? rest.ptr[-1] : 0;
        enum start start = CERTAIN_URL;
        if (offset)
            rest = span_skip(rest, offset);
        else if (take_encoded(layer, &rest, word) || !(start = take_start(&rest, word, before)))
            continue;
        const struct found_host *next = take_host(layer, &rest, start == LIKELY_URL);
        if (next) {
            add_page(layer, host, span_first(path, passed));
            host = next;
            path = rest;
        }
    }
    add_page(layer, host, path);
}

/* Userinfo may hold separators and escapes, so a value that has it is also read as it stands. */
static void search_value_with_userinfo(struct layer layer)
{
    struct span value = layer.text;
    if (!span_has(value, '@'))
        return;
    span_cut(&value, '=');
    struct url url = url_split(value, span_of(""));
    if (url.kind == URL_WEB && url.has_userinfo && (url.path.len || !layer.is_open_ended))
        add_page(layer, link_add_host(layer.link, url.host), url.path);
}

static void search_parameter(struct layer layer)
{
    search_value_with_userinfo(layer);
    struct buffer decoded = {0};
    if (span_has(layer.text, '%'))
        text_add_percent_decoded(&decoded, layer.text);
    if (decoded.len && decoded.len < layer.text.len) {
        search_value_with_userinfo(
            (struct layer){layer.link, buffer_span(&decoded), layer.depth, layer.is_open_ended});
        search_decoded(layer, &decoded);
    } else {
        note_and_free(&layer.link->findings->limits, &decoded);
        search_plain(layer);
    }
}

static void search(struct layer layer)
{
    for (struct span rest = layer.text; rest.len;) {
        struct span plain = rest;
        if (span_has(rest, '_'))
            plain.len = span_find_text(rest, PROOFPOINT_V3_START);
        rest = span_skip(rest, plain.len + strlen(PROOFPOINT_V3_START));
        while (plain.len)
            search_parameter(part_of(layer, span_cut(&plain, '&')));
        if (rest.len) {
            struct buffer decoded = {0};
            struct layer encoded = layer;
            wrappers_take_proofpoint_v3(&decoded, &rest);
            encoded.is_open_ended &= rest.len == 0;
            search_decoded(encoded, &decoded);
        }
    }
}

void embedded_search(const struct link *outer, const struct found_host *host, struct span path,
                     bool is_open_ended)
{
    struct link link = link_as(*outer, ROLE_REDIRECT);
    struct layer layer = {.link = &link, .text = path, .is_open_ended = is_open_ended};
    add_translated(&link, host);
    size_t offset = host ? wrappers_target_offset(host->name, path) : 0;
    if (offset == 0) {
        search(layer);
        return;
    }
    struct buffer target = {0};
    buffer_add_text(&target, "https://");
    buffer_add(&target, span_skip(path, offset));
    search_decoded(layer, &target);
}
