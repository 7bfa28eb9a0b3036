#include "extract/text/word.h"

#include <assert.h>

#include "base/text.h"
#include "base/word_list.h"
#include "extract/text/bare_name.h"
#include "extract/text/letters.h"
#include "extract/work.h"
#include "names/host.h"
#include "url/url.h"

static struct span host_part(const struct word *word)
{
    assert(word->host_at <= word->len && word->len <= WORD_SIZE);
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

/*
 * Hebrew and Arabic join "at", "to" and "and" to the next word, with or without a hyphen. IDNA
 * allows no label that mixes such letters with Latin ones, so they are no part of the name.
 */
static struct span skip_right_to_left_prefix(struct span text)
{
    struct span rest = text;
    for (struct span next = text; span_at(next, 0) >= 0x80; rest = next)
        if (!letter_is_right_to_left(text_take_character(&next)))
            return text;
    span_take(&rest, "-");
    return ascii_is_alnum(span_at(rest, 0)) ? rest : text;
}

bool word_is_complete(const struct word *word, struct findings *findings)
{
    if (!word->has_dot)
        return false;
    struct span text = skip_punctuation(host_part(word));
    work_spend(findings, word->len * WORK_SCANNED_BYTE);
    if (text.len > HOST_MAX)
        return true; /* nothing that follows can make a host of it */
    span_take_nocase(&text, "www.");
    return bare_name_has_suffix(findings, bare_name_at_start(findings, text));
}

bool word_ends_in_suffix(const struct word *word, struct findings *findings)
{
    struct span text = host_part(word);
    span_take_nocase(&text, "www.");
    return word->has_dot && bare_name_has_suffix(findings, text);
}

/* Returns "example.com" for "example.com.Click", or the empty span if there is no such reading. */
static struct span name_before_sentence(const struct link *link, struct span name, int after)
{
    return url_ends_authority(after) ? span_of("")
                                     : bare_name_before_sentence(link->findings, name);
}

static struct found_host *read_authority(const struct word *word, int after,
                                         const struct link *link)
{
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
    struct span name = bare_name_at_start(link->findings, text);
    struct span shorter = name_before_sentence(link, name, after);
    bool has_other_reading = shorter.len && link_add_host(link, shorter);
    /* A bracket or an escape may be a dot, and then the name is not over: "www.example[.]com". */
    bool needs_suffix = word->kind == WORD_APP_AUTHORITY || has_other_reading || after == '[' ||
                        after == '(' || after == '\\' || span_at(text, name.len) == '&';
    bool is_host = !needs_suffix || bare_name_has_suffix(link->findings, name);
    struct found_host *host = is_host ? link_add_host(link, name) : NULL;
    note_and_free(&link->findings->limits, &decoded);
    note_and_free(&link->findings->limits, &visible);
    return host;
}

/* Returns the local part without what is stuck to its start, such as "see..." or "email=". */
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
    assert(word->host_at > 0 && word->text[word->host_at - 1] == '@');
    struct span domain = bare_name_at_start(link->findings, host_part(word));
    struct span shorter = bare_name_before_sentence(link->findings, domain);
    struct link mailto = link_as(*link, ROLE_MAILTO);
    if (bare_name_has_suffix(link->findings, domain))
        link_add_address(&mailto, local_part(word), domain);
    if (shorter.len)
        link_add_address(&mailto, local_part(word), shorter);
    struct span rest = span_skip(host_part(word), domain.len);
    return span_skip(rest, span_count(rest, ascii_is_alnum));
}

/* Returns the role of a name that has no scheme before it, or 0 if it is no host. */
static unsigned role_of_name(const struct word *word, struct span name, int before, int after)
{
    bool in_path =
        url_is_slash(before) && (word->slashes != 2 || before != '/' || !word->is_rooted);
    if (span_starts_nocase(name, "www.") && span_has(span_skip(name, 4), '.'))
        return in_path && word->slashes > 1 ? 0 : ROLE_LINK;
    bool is_code = (after == '(' && bare_name_may_be_method(name)) || after == '_' ||
                   after == '=' || before == '$';
    bool is_phrase = after == OTHER_SCRIPT && bare_name_may_name_a_suffix(name);
    /* The "co.uk" of "example[.]co.uk" and "Example .co.uk" is only the end of a name. */
    bool follows_dot = before == '.' && name.ptr == word->text + 1;
    bool is_ending = (before == ']' || before == ')' || follows_dot) &&
                     word_list_has(" ac co com net org ", span_first(name, span_find(name, '.')));
    if (in_path || is_code || is_phrase || is_ending ||
        !bare_name_looks_like_host(name, after == '/'))
        return 0;
    return ROLE_MENTION;
}

static struct found_host *read_name(const struct word *word, struct span name, int before,
                                    int after, struct link *link)
{
    bool has_suffix = bare_name_has_suffix(link->findings, name);
    struct span shorter = name_before_sentence(link, name, after);
    if (shorter.len && (link->role = role_of_name(word, shorter, before, after)))
        link_add_host(link, shorter);
    link->role = has_suffix ? role_of_name(word, name, before, after) : 0;
    return link->role ? link_add_host(link, name) : NULL;
}

/* Returns the index of the first hyphen that may be a dash between words, or name.len. */
static size_t find_dash(struct span name)
{
    for (size_t at = 0; (at += span_find(span_skip(name, at), '-')) < name.len; at++) {
        struct span rest = span_skip(name, at + 1);
        if (span_ends_nocase(span_first(name, at), "xn"))
            at += span_find(rest, '.');
        else if (span_starts(rest, "-") || span_starts_nocase(rest, "www."))
            return at;
    }
    return name.len;
}

/* "offer--example.com" is a valid name, but its reader more likely sees a dash and then a name. */
static void read_between_dashes(const struct word *word, struct span name, int before, int after,
                                struct link link)
{
    if (find_dash(name) == name.len)
        return;
    for (; name.len; before = ' ') {
        struct span piece = span_first(name, find_dash(name));
        name = skip_punctuation(span_skip(name, piece.len));
        read_name(word, bare_name_at_start(link.findings, piece), before, name.len ? ' ' : after,
                  &link);
    }
}

/* `text` lies inside the word. Returns the host that it ends with, if any. */
static struct found_host *read_names(const struct word *word, struct span text, int after,
                                     struct link *link)
{
    struct found_host *host = NULL;
    while ((text = skip_right_to_left_prefix(skip_punctuation(text))).len) {
        int before = text.ptr == word->text ? word->before : text.ptr[-1];
        if (before == '.' && text.ptr == word->text + 1 && url_is_slash(word->before))
            before = word->before;
        if (before == '%' && ascii_hex_pair(text.ptr[0], span_at(text, 1)) >= 0)
            text = span_skip(text, 2); /* the rest of an escape, as in "%2F%2Fexample.net" */
        struct span name = bare_name_at_start(link->findings, text);
        text = span_skip(text, name.len);
        int next = text.len ? text.ptr[0] : after;
        if (next == '_' && (before == '_' || skip_punctuation(text).len == 0))
            next = ' '; /* the underscores are emphasis */
        host = NULL;
        if (!span_has(name, '.'))
            continue;
        read_between_dashes(word, name, before, next, *link);
        host = read_name(word, name, before, next, link);
        if (text.len)
            host = NULL;
    }
    return host;
}

bool word_read(const struct word *word, int after, struct link *link, struct found_host **host)
{
    link->role = ROLE_LINK;
    if (word_is_authority(word)) {
        *host = read_authority(word, after, link);
        return true;
    }
    if (!word->has_dot)
        return false;
    struct span text = word->kind == WORD_ADDRESS ? read_address(word, link) : host_part(word);
    *host = read_names(word, text, after, link);
    return *host && (link->role == ROLE_LINK || after == '/');
}
