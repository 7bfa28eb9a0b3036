#include "extract/text/word.h"

#include "base/text.h"
#include "extract/text/bare_name.h"
#include "extract/url/url.h"
#include "mail/quota.h"
#include "names/host.h"

static struct span host_part(const struct word *word)
{
    return span_skip(span_make(word->text, word->len), word->host_at);
}

static bool is_punctuation(int c)
{
    return c < 0x80 && !ascii_is_alnum(c);
}

static struct span skip_punctuation(struct span text)
{
    return span_skip(text, span_count(text, is_punctuation));
}

bool word_is_complete(const struct word *word, const struct suffix_list *suffixes)
{
    if (!word->has_dot)
        return false;
    struct span text = skip_punctuation(host_part(word));
    if (text.len > HOST_MAX)
        return true; /* nothing that follows can make a host of it */
    span_take_nocase(&text, "www.");
    return bare_name_has_suffix(suffixes, bare_name_at_start(suffixes, text));
}

static struct found_host *read_authority(const struct word *word, const struct link *link)
{
    const struct suffix_list *suffixes = link->findings->suffixes;
    struct span text = host_part(word);
    struct buffer decoded = {0};
    struct buffer visible = {0};
    if (span_has(text, '%')) {
        if (word->len + 4 > WORD_SIZE && !span_has(text, ':'))
            link->findings->limits |= LIMIT_LENGTH;
        text_add_percent_decoded(&decoded, text);
        url_add_visible(&visible, buffer_span(&decoded), false);
        text = buffer_span(&visible);
    }
    span_take(&text, "*.");
    struct span name = bare_name_at_start(suffixes, text);
    bool is_host = word->kind == WORD_AUTHORITY || bare_name_has_suffix(suffixes, name);
    struct found_host *host = is_host ? link_add_host(link, name) : NULL;
    note_and_free(&link->findings->limits, &decoded);
    note_and_free(&link->findings->limits, &visible);
    return host;
}

/* Without what is stuck to its start: "see...", "email=". */
static struct span local_part(const struct word *word)
{
    struct span local = span_make(word->text, word->host_at - 1);
    for (size_t i = local.len; i > 0; i--)
        if (local.ptr[i - 1] == '=' || (local.ptr[i - 1] == '.' && span_at(local, i) == '.'))
            return skip_punctuation(span_skip(local, i));
    return skip_punctuation(local);
}

/* Returns what is left of the word. */
static struct span read_address(const struct word *word, const struct link *link)
{
    struct span domain = bare_name_at_start(link->findings->suffixes, host_part(word));
    struct link mailto = link_as(*link, ROLE_MAILTO);
    if (bare_name_has_suffix(link->findings->suffixes, domain))
        link_add_address(&mailto, local_part(word), domain);
    struct span rest = span_skip(host_part(word), domain.len);
    return span_skip(rest, span_count(rest, ascii_is_alnum));
}

/* The role of a name that no scheme announces, or 0 if it is no host. */
static unsigned role_of_name(const struct word *word, struct span name, int before, int after)
{
    bool in_path =
        url_is_slash(before) && (word->slashes != 2 || before != '/' || !word->is_rooted);
    if (span_starts_nocase(name, "www.") && span_has(span_skip(name, 4), '.'))
        return in_path && word->slashes > 1 ? 0 : ROLE_LINK;
    bool is_code = (after == '(' && bare_name_may_be_method(name)) || after == '_' ||
                   after == '=' || before == '$';
    bool is_phrase = after == OTHER_SCRIPT && bare_name_may_name_a_suffix(name);
    if (in_path || is_code || is_phrase || !bare_name_looks_like_host(name, after == '/'))
        return 0;
    return ROLE_MENTION;
}

/* Returns the host that `text` ends with, if any. */
static struct found_host *read_names(const struct word *word, struct span text, int after,
                                     struct link *link)
{
    const struct suffix_list *suffixes = link->findings->suffixes;
    struct found_host *host = NULL;
    while ((text = skip_punctuation(text)).len) {
        int before = text.ptr == word->text ? word->before : text.ptr[-1];
        if (before == '.' && text.ptr == word->text + 1 && url_is_slash(word->before))
            before = word->before;
        if (before == '%' && ascii_hex_pair(text.ptr[0], span_at(text, 1)) >= 0)
            text = span_skip(text, 2); /* the rest of an escape, as in "%2F%2Fexample.net" */
        struct span name = bare_name_at_start(suffixes, text);
        text = span_skip(text, name.len);
        int next = text.len ? text.ptr[0] : after;
        if (next == '_' && (before == '_' || skip_punctuation(text).len == 0))
            next = ' '; /* emphasis */
        link->role =
            bare_name_has_suffix(suffixes, name) ? role_of_name(word, name, before, next) : 0;
        host = link->role ? link_add_host(link, name) : NULL;
        if (text.len)
            host = NULL;
    }
    return host;
}

bool word_read(const struct word *word, int after, struct link *link, struct found_host **host)
{
    link->role = ROLE_LINK;
    if (word->kind == WORD_AUTHORITY || word->kind == WORD_APP_AUTHORITY) {
        *host = read_authority(word, link);
        return true;
    }
    if (!word->has_dot)
        return false;
    struct span text = word->kind == WORD_ADDRESS ? read_address(word, link) : host_part(word);
    *host = read_names(word, text, after, link);
    return *host && (link->role == ROLE_LINK || after == '/');
}
