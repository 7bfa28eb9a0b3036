#include "mail/parameters.h"

#include <stdlib.h>

#include "base/text.h"
#include "mail/encoding/charset.h"
#include "mail/syntax.h"

/* A value, or one of its numbered sections. */
struct section {
    struct span text;
    uint64_t number;
    bool is_quoted;
    bool is_encoded;
};

static bool is_name_character(int c)
{
    return c > ' ' && c != '=' && c != ';' && c != '(';
}

/* Senders leave out quotes that they need, so a bare value may hold blanks and specials. */
static struct span take_bare_value(struct span *rest)
{
    size_t len = span_find_any(*rest, "; \t\r\n");
    bool has_blank = false;
    while (span_at(*rest, len) == ' ' || span_at(*rest, len) == '\t') {
        struct span next = span_skip(*rest, len + 1);
        next.len = span_find_any(next, "; \t\r\n");
        if (span_has(next, '=') && !span_starts(next, "=?"))
            break; /* the next parameter follows without a semicolon */
        len += 1 + next.len;
        has_blank = true;
    }
    struct span value = span_trim(span_first(*rest, len));
    *rest = span_skip(*rest, len);
    if (has_blank && span_ends_nocase(value, ")"))
        value = span_trim(span_first(value, span_find(value, '(')));
    return value;
}

static struct section take_value(struct span *rest)
{
    if (span_at(*rest, 0) != '"')
        return (struct section){.text = take_bare_value(rest)};
    size_t len = syntax_quoted_length(*rest);
    struct span inside = span_skip(*rest, 1);
    *rest = len ? span_skip(*rest, len) : inside;
    return (struct section){.text = len ? span_first(inside, len - 2) : take_bare_value(rest),
                            .is_quoted = true};
}

/* False at the end. Words without a value are passed over. */
static bool take_parameter(struct span *rest, struct span *name, struct section *value)
{
    while ((*rest = syntax_skip_blanks(*rest)).len) {
        *name = span_first(*rest, span_count(*rest, is_name_character));
        *rest = syntax_skip_blanks(span_skip(*rest, name->len ? name->len : 1));
        if (name->len && span_take(rest, "=")) {
            *rest = syntax_skip_blanks(*rest);
            *value = take_value(rest);
            return true;
        }
    }
    return false;
}

static void add_section(struct buffer *out, struct section section)
{
    if (section.is_encoded)
        text_add_percent_decoded(out, section.text);
    else if (section.is_quoted)
        syntax_add_unquoted(out, section.text);
    else
        buffer_add(out, section.text);
}

static int by_number(const void *left, const void *right)
{
    const struct section *a = left;
    const struct section *b = right;
    if (a->number != b->number)
        return a->number < b->number ? -1 : 1;
    return a->text.ptr < b->text.ptr ? -1 : 1;
}

static void join_sections(struct buffer *out, struct section *sections, size_t count,
                          struct quota *quota)
{
    qsort(sections, count, sizeof *sections, by_number);
    struct span charset = span_of("");
    if (sections->is_encoded && span_has(sections->text, '\'')) {
        charset = span_cut(&sections->text, '\'');
        span_cut(&sections->text, '\'');
    }
    struct buffer joined = {0};
    for (size_t i = 0; i < count; i++)
        if (i == 0 || sections[i].number != sections[i - 1].number)
            add_section(&joined, sections[i]);
    charset_add_utf8(out, charset, buffer_span(&joined), quota);
    note_and_free(quota->limits, &joined);
}

bool parameters_get(struct span parameters, const char *name, struct buffer *out,
                    struct quota *quota)
{
    struct buffer sections = {0};
    struct span found;
    struct section value;
    buffer_clear(out);
    while (take_parameter(&parameters, &found, &value)) {
        if (!span_take_nocase(&found, name))
            continue;
        if (found.len == 0 && out->len == 0)
            add_section(out, value);
        value.is_encoded = span_ends_nocase(found, "*");
        if (span_take(&found, "*") &&
            (found.len == 0 || span_to_number(span_cut(&found, '*'), UINT32_MAX, &value.number)))
            buffer_add(&sections, span_make(&value, sizeof value));
    }
    if (sections.len) {
        buffer_clear(out);
        join_sections(out, (struct section *)sections.data, sections.len / sizeof value, quota);
    }
    note_and_free(quota->limits, &sections);
    note_if_failed(quota->limits, out);
    return out->len > 0;
}
