#include "attachment/helper/office/field.h"

static bool is_in_bare_word(int c)
{
    return !ascii_is_space(c) && c != '"';
}

/* Takes a word or a quoted string. A switch is a word that starts with one backslash. */
static struct span take_word(struct span *rest, bool *is_switch)
{
    *rest = span_skip(*rest, span_count(*rest, ascii_is_space));
    *is_switch = span_starts(*rest, "\\") && !span_starts(*rest, "\\\\");
    if (span_take(rest, "\""))
        return span_cut(rest, '"');
    return span_take_while(rest, is_in_bare_word);
}

/* These switches name a bookmark, a tip, a frame, a converter or a format in the next word. */
static bool has_argument(struct span field_switch)
{
    return field_switch.len == 2 && span_has(span_of("lotc*"), ascii_lower(field_switch.ptr[1]));
}

static struct span first_argument(struct span rest)
{
    bool is_switch = false;
    struct span word = take_word(&rest, &is_switch);
    while (is_switch) {
        if (has_argument(word))
            take_word(&rest, &is_switch);
        word = take_word(&rest, &is_switch);
    }
    return word;
}

void field_read(struct reading *reading, struct span instruction)
{
    bool is_switch = false;
    struct span type = take_word(&instruction, &is_switch);
    struct span url = first_argument(instruction);
    if (span_is_nocase(type, "HYPERLINK")) {
        reading_url(reading, RECORD_LINK, url);
        reading_begin_anchor(reading, url);
    } else if (span_starts_nocase(type, "INCLUDE") || span_is_nocase(type, "IMPORT")) {
        reading_url(reading, RECORD_IMAGE, url);
    }
}
