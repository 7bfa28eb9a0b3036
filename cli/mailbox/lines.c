#include "cli/mailbox/lines.h"

#include "base/scan.h"
#include "base/word_list.h"
#include "mail/fields.h"

bool line_is_field(struct span text)
{
    struct span name = field_name_in(text);
    return name.len && span_count(name, ascii_is_in_name) == name.len &&
           !span_starts(span_skip(text, name.len), "://");
}

bool line_is_from(struct span text)
{
    return span_starts(text, "From ") && !line_is_field(text);
}

static bool is_clock(struct span word)
{
    size_t digits = span_count(word, ascii_is_digit);
    return digits > 0 && span_at(word, digits) == ':' && ascii_is_digit(span_at(word, digits + 1));
}

static inline scan_matches is_blank(scan_bytes c)
{
    return (c == ' ') | (c == '\t') | (c == '\r');
}

bool line_is_dated(struct span text)
{
    bool weekday = false, month = false;
    for (struct span line = span_cut(&text, '\n'); line.len;) {
        struct span word = span_first(line, scan_find(line, is_blank));
        line = span_skip(line, word.len + 1);
        if (month && is_clock(word))
            return true;
        word = span_cut(&word, ',');
        month |=
            weekday && word_list_has(" jan feb mar apr may jun jul aug sep oct nov dec ", word);
        weekday |= word_list_has(" mon tue wed thu fri sat sun ", word);
    }
    return false;
}
