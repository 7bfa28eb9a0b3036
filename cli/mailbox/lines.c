#include "cli/mailbox/lines.h"

#include "mail/fields.h"

static bool is_usual_in_name(int byte)
{
    return ascii_is_alnum(byte) || byte == '-' || byte == '_' || byte == '.';
}

bool line_is_field(struct span text)
{
    struct span name = field_name_in(text);
    return name.len && span_count(name, is_usual_in_name) == name.len &&
           !span_starts(span_skip(text, name.len), "://");
}

bool line_is_from(struct span text)
{
    return span_starts(text, "From ") && !line_is_field(text);
}

/* `names` is a run of three-letter names. The word may end in a comma. */
static bool is_one_of(struct span word, const char *names)
{
    word = span_cut(&word, ',');
    for (; *names; names += 3)
        if (span_equal_nocase(word, span_make(names, 3)))
            return true;
    return false;
}

static bool is_clock(struct span word)
{
    size_t digits = span_count(word, ascii_is_digit);
    return digits > 0 && span_at(word, digits) == ':' && ascii_is_digit(span_at(word, digits + 1));
}

bool line_is_dated(struct span text)
{
    bool weekday = false, month = false;
    for (struct span line = span_cut(&text, '\n'); line.len;) {
        struct span word = span_first(line, span_find_any(line, " \t\r"));
        line = span_skip(line, word.len + 1);
        if (month && is_clock(word))
            return true;
        month |= weekday && is_one_of(word, "JanFebMarAprMayJunJulAugSepOctNovDec");
        weekday |= is_one_of(word, "MonTueWedThuFriSatSun");
    }
    return false;
}
