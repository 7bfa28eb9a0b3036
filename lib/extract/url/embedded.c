#include "extract/url/embedded.h"

#include "base/scan.h"
#include "extract/text/bare_name.h"
#include "extract/url/encodings.h"
#include "extract/url/hints.h"
#include "extract/url/wrappers.h"
#include "extract/work.h"
#include "names/host.h"
#include "url/url.h"

/* If a window ends inside a longer authority than this, the next window may not hold its start. */
enum { MAX_CUT_AUTHORITY = 300 };

/* Text that may hold URLs, under `depth` layers of encoding. */
struct layer {
    const struct link *link;
    struct span text;
    unsigned depth;
    bool is_open_ended; /* the text goes on in the next window of the URL */
};

static void search(struct layer layer);
static void search_leading_target(struct layer layer);

static struct layer part_of(struct layer layer, struct span part)
{
    layer.is_open_ended &= part.ptr + part.len == layer.text.ptr + layer.text.len;
    layer.text = part;
    return layer;
}

/* Searches `decoded` as the next layer below `encoded`, and then frees it. */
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

static void add_proxied(const struct link *link, const struct found_host *proxy)
{
    struct buffer name = {0};
    if (proxy && wrappers_add_proxied(&name, proxy->name) &&
        bare_name_has_suffix(link->findings, buffer_span(&name)))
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

static bool is_cut_off(struct layer layer, struct span rest, size_t authority_len)
{
    if (!layer.is_open_ended || authority_len < rest.len)
        return false;
    if (authority_len > MAX_CUT_AUTHORITY)
        layer.link->findings->limits |= LIMIT_LENGTH;
    return true;
}

/* What the text before a possible host says about it. */
enum start {
    NO_URL,
    CERTAIN_URL,  /* it follows a scheme */
    LIKELY_URL,   /* it is a target if it looks like a host */
    POSSIBLE_URL, /* it is a target if it looks like a host and has a path */
    NAMED_DOMAIN, /* it is what the page is about, if it looks like a host and stands alone */
};

/* `after` is the text that follows the name. */
static bool is_plausible(struct findings *findings, enum start start, struct span name,
                         struct span after)
{
    int next = span_at(after, 0);
    bool has_path = next == '/' || span_starts(after, "\\/");
    if (start == CERTAIN_URL)
        return true;
    if ((start == POSSIBLE_URL && !has_path) ||
        (start == NAMED_DOMAIN && next >= 0 && next != '"' && !url_ends_authority(next)) ||
        (start == NAMED_DOMAIN && span_ends_nocase(name, ".do")))
        return false;
    return bare_name_has_suffix(findings, name) &&
           bare_name_looks_like_host(name, has_path && start == LIKELY_URL);
}

/* Takes the authority that `rest` starts with, and adds its host. Returns NULL unless it is a
 * target. */
static struct found_host *take_host(struct layer layer, struct span *rest, enum start start)
{
    struct findings *findings = layer.link->findings;
    struct span authority = span_first(*rest, span_count(*rest, is_authority_byte));
    work_spend(findings, authority.len * WORK_PARSED_BYTE);
    if (is_cut_off(layer, *rest, authority.len)) {
        *rest = span_of("");
        return NULL;
    }
    authority = wrappers_without_trailer(authority);
    size_t at = span_find_last(authority, '@');
    struct span host = at < authority.len ? span_skip(authority, at + 1) : authority;
    /* The next URL may follow without a separator. */
    size_t next_scheme = span_ends_nocase(host, ":")
                             ? url_trailing_scheme_length(span_first(host, host.len - 1))
                             : 0;
    size_t unread = next_scheme ? next_scheme + strlen(":") : 0;
    struct span name = bare_name_at_start(findings, span_first(host, host.len - unread));
    struct span after = span_skip(*rest, authority.len - unread);
    bool is_host =
        (start == CERTAIN_URL || at == authority.len) && is_plausible(findings, start, name, after);
    /* What was only a guess may hold an encoded URL instead, so it is left to be searched. */
    if (is_host || span_starts_nocase(authority, "www."))
        *rest = after;
    if (!is_host)
        return NULL;
    if (start == NAMED_DOMAIN) {
        findings_add_host(findings, name, ROLE_MENTION);
        return NULL;
    }
    struct found_host *found = link_add_host(layer.link, name);
    add_proxied(layer.link, found);
    return found;
}

/* A quick test for what may be a name with a dot in it. */
static bool starts_with_name(struct span text)
{
    struct span label = span_first(text, LABEL_MAX + 1);
    size_t len = span_find(label, '.');
    return len && len < label.len && span_count(label, bare_name_allows_byte) > len + 1 &&
           !span_has(span_first(label, len), '_');
}

/* Takes the separator after a word, and returns it. Whatever joins a key to its value gives '='. */
static int take_separator(struct span *rest, struct span word)
{
    int separator = span_at(*rest, 0);
    /* JSON, also inside a string of JSON. */
    if ((separator == '"' || separator == '\\') &&
        (span_take(rest, "\":\"") || span_take(rest, "\": \"") || span_take(rest, "\\\":\\\"")))
        return '=';
    *rest = span_skip(*rest, 1);
    /* Google's "/url?q=". */
    return separator == '?' && span_is(word, "url") && span_take(rest, "q=") ? '=' : separator;
}

/* Where one parameter's search stands. */
struct cursor {
    struct span rest;
    bool in_market;  /* a segment so far has named a marketplace */
    bool in_scripts; /* one has named a folder of scripts, whose names end in ".pl" and the like */
};

static enum start start_of_name(struct layer layer, const struct cursor *cursor, struct span word,
                                int separator)
{
    if (!starts_with_name(cursor->rest))
        return NO_URL;
    work_spend(layer.link->findings, 2 * WORK_LOOKUP);
    if (separator == '=' && hint_names_target(word))
        return LIKELY_URL;
    if (span_starts_nocase(cursor->rest, "www."))
        return NO_URL; /* the next word finds it */
    bool may_be_script = separator == '/' && cursor->in_scripts;
    if (layer.link->is_followed && !may_be_script && (cursor->in_market || hint_names_domain(word)))
        return NAMED_DOMAIN;
    return separator == '/' ? NO_URL : POSSIBLE_URL;
}

/* Takes a word and a separator. If they start a URL, leaves the cursor at its authority instead. */
static enum start take_start(struct layer layer, struct cursor *cursor, struct span word)
{
    struct span *rest = &cursor->rest;
    int before = rest->len < layer.text.len ? rest->ptr[-1] : 0;
    if (span_at(*rest, word.len) == '.' && span_is_nocase(word, "www") && before != '.' &&
        before != '-' && before != '_' && before != '@')
        return LIKELY_URL;
    *rest = span_skip(*rest, word.len);
    int separator = take_separator(rest, word);
    if (separator == '=' && wrappers_take_amp_path(rest))
        return LIKELY_URL;
    /* Check Point puts three underscores before its target. */
    if (separator == '_' && span_take(rest, "__"))
        return starts_with_name(*rest) ? LIKELY_URL : NO_URL;
    if (separator == ':' || separator == '=') {
        size_t slashes = span_count(*rest, url_is_slash);
        if (separator == ':' ? slashes >= 1 && url_trailing_scheme_length(word) : slashes >= 2) {
            *rest = span_skip(*rest, slashes);
            return separator == ':' ? CERTAIN_URL : LIKELY_URL;
        }
    }
    cursor->in_scripts |= span_is(word, "cgi");
    if (separator == '/')
        cursor->in_market |= layer.link->is_followed && hint_names_market(word);
    else if (separator != '=' && separator != '?' && separator != '|')
        return NO_URL;
    return start_of_name(layer, cursor, word, separator);
}

/* Takes and searches a URL in Proofpoint's v2 form, or base64, if either starts in `word`. */
static bool take_encoded(struct layer layer, struct span *rest, struct span word)
{
    struct buffer decoded = {0};
    struct span encoded = *rest;
    if (span_at(*rest, word.len) == '-' && span_starts_nocase(span_skip(*rest, word.len), "-3A_") &&
        url_trailing_scheme_length(word)) {
        wrappers_add_proofpoint_v2(&decoded, encoded);
        *rest = span_of("");
    } else if (!encodings_take_base64(layer.link->findings, &decoded, rest, word.len)) {
        if (decoded.data || decoded.failed)
            note_and_free(&layer.link->findings->limits, &decoded);
        return false;
    }
    encoded.len -= rest->len;
    struct layer inner = part_of(layer, encoded);
    inner.text = buffer_span(&decoded);
    search_leading_target(inner);
    search_decoded(inner, &decoded);
    return true;
}

static void add_page(struct layer layer, const struct found_host *host, struct span path)
{
    if (host)
        link_add_page(layer.link, host,
                      wrappers_without_trailer(span_first(path, span_count(path, is_path_byte))));
}

/* Searches one parameter that has no escape left. Each URL's path ends where the next URL starts.
 */
static void search_plain(struct layer layer)
{
    struct findings *findings = layer.link->findings;
    const struct found_host *host = NULL;
    struct span path = span_of("");
    for (struct cursor cursor = {.rest = layer.text};
         cursor.rest.len && !findings_are_closed(findings);) {
        struct span word = span_first(cursor.rest, scan_find(cursor.rest, scan_is_not_alnum));
        work_spend(findings, 3 * WORK_STEP + word.len * WORK_PARSED_BYTE);
        size_t passed = path.len - cursor.rest.len;
        size_t offset = host && passed == 0 ? wrappers_target_offset(host->name, cursor.rest) : 0;
        enum start start = CERTAIN_URL;
        if (offset)
            cursor.rest = span_skip(cursor.rest, offset);
        else if (take_encoded(layer, &cursor.rest, word) ||
                 !(start = take_start(layer, &cursor, word)))
            continue;
        const struct found_host *next = take_host(layer, &cursor.rest, start);
        if (next) {
            add_page(layer, host, span_first(path, passed));
            host = next;
            path = cursor.rest;
        }
    }
    add_page(layer, host, path);
}

/* A value that was encoded as a whole may be a target without a scheme: "example.com/page". */
static void search_leading_target(struct layer layer)
{
    struct span rest = layer.text;
    if (starts_with_name(rest)) {
        const struct found_host *host = take_host(layer, &rest, POSSIBLE_URL);
        add_page(layer, host, rest);
    }
}

/* A segment of a path is such a value if it has an encoded slash: "/example.com%2Fpage/". */
static void search_encoded_segments(struct layer layer)
{
    for (struct span rest = layer.text; rest.len;) {
        struct span segment = span_cut(&rest, '/');
        work_spend(layer.link->findings, WORK_STEP);
        struct span after_name = span_skip(segment, span_count(segment, bare_name_allows_byte));
        if (!span_starts_nocase(after_name, "%2F"))
            continue;
        struct buffer decoded = {0};
        encodings_add_unescaped(&decoded, segment);
        search_leading_target(
            (struct layer){layer.link, buffer_span(&decoded), layer.depth, false});
        note_and_free(&layer.link->findings->limits, &decoded);
    }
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
    work_spend(layer.link->findings, WORK_STEP + layer.text.len * 2 * WORK_SCANNED_BYTE);
    if (!hint_may_hold_host(layer.text))
        return;
    search_value_with_userinfo(layer);
    struct buffer decoded = {0};
    work_spend(layer.link->findings, 3 * WORK_STEP);
    if (scan_find(layer.text, encodings_may_start_escape) < layer.text.len) {
        work_spend(layer.link->findings, WORK_LOOKUP + layer.text.len * WORK_PARSED_BYTE);
        encodings_add_unescaped(&decoded, layer.text);
    }
    if (decoded.len && decoded.len < layer.text.len) {
        search_encoded_segments(layer);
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
    for (struct span rest = layer.text; rest.len && !findings_are_closed(layer.link->findings);) {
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
            work_spend(layer.link->findings, WORK_LOOKUP + decoded.len * WORK_PARSED_BYTE);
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
    add_proxied(&link, host);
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
