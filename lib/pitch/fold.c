#include "pitch/fold.h"

#include <unicase.h>
#include <unictype.h>
#include <uninorm.h>
#include <unistr.h>

#include "base/text.h"
#include "names/host.h"

/* A line of plain text that is this long was probably ended by the sender's program. */
enum { WRAPPED_LINE = 56 };

enum { SHARP_S = 0xdf, LEFT_QUOTE = 0x2018, RIGHT_QUOTE = 0x2019, IDEOGRAPHIC_FULL_STOP = 0x3002 };
enum { FIRST_HANGUL = 0xac00, LAST_HANGUL = 0xd7a3 };

static int last_byte(const struct buffer *out)
{
    return out->len ? out->data[out->len - 1] : '\n';
}

static void add_space(struct buffer *out)
{
    if (last_byte(out) != ' ' && last_byte(out) != '\n')
        buffer_add_byte(out, ' ');
}

static void end_line(struct buffer *out)
{
    if (last_byte(out) == ' ')
        out->len--;
    if (last_byte(out) != '\n')
        buffer_add_byte(out, '\n');
}

/* The letter under a character's accents, or the ordinary form of a wide or ornate one. */
static uint32_t base_of(uint32_t c)
{
    ucs4_t parts[UC_DECOMPOSITION_MAX_LENGTH];
    int tag;
    while (c >= 0x80 && (c < FIRST_HANGUL || c > LAST_HANGUL) &&
           uc_decomposition(c, &tag, parts) > 0 && (uc_is_alnum(c) || !uc_is_alnum(parts[0])))
        c = parts[0];
    return c;
}

/* Scripts without spaces run right up to a name, so each of their letters counts as a word. */
static bool is_of_unspaced_script(uint32_t c)
{
    enum { FIRST_THAI = 0xe00, FIRST_GEORGIAN = 0x10a0, FIRST_CJK = 0x2e80 };
    return (c >= FIRST_THAI && c < FIRST_GEORGIAN) || c >= FIRST_CJK;
}

static void add_beyond_ascii(struct buffer *out, uint32_t c)
{
    if (uc_is_property_default_ignorable_code_point(c) || uc_is_general_category(c, UC_MARK))
        return;
    c = uc_is_general_category(c, UC_CURRENCY_SYMBOL) ? '$' : uc_tolower(base_of(c));
    if (c == SHARP_S) {
        buffer_add_text(out, "ss");
    } else if (c == RIGHT_QUOTE) {
        buffer_add_byte(out, '\'');
    } else if (c != LEFT_QUOTE && uc_is_property_quotation_mark(c)) {
        buffer_add_byte(out, '"');
    } else if (c == IDEOGRAPHIC_FULL_STOP) {
        buffer_add_text(out, ". ");
    } else if (ascii_is_visible((int)c) || uc_is_alnum(c)) {
        uint8_t bytes[4];
        if (is_of_unspaced_script(c))
            add_space(out);
        buffer_add(out, span_make(bytes, (size_t)u8_uctomb(bytes, c, sizeof bytes)));
        if (is_of_unspaced_script(c))
            add_space(out);
    } else {
        add_space(out);
    }
}

static void add_line(struct buffer *out, struct span line)
{
    while (line.len) {
        int c = span_at(line, 0);
        if (c >= 0x80) {
            add_beyond_ascii(out, text_take_character(&line));
            continue;
        }
        if (ascii_is_visible(c))
            buffer_add_byte(out, ascii_lower(c));
        else
            add_space(out);
        line = span_skip(line, 1);
    }
}

static bool is_quote_mark(int c)
{
    return c == '>' || c == ' ';
}

static bool take_wrap(struct span line, struct span *rest)
{
    /* In a quote, a line goes on behind the same marks. */
    size_t marks = span_count(line, is_quote_mark);
    struct span next = span_skip(*rest, marks);
    bool goes_on = line.len >= WRAPPED_LINE &&
                   span_equal(span_first(line, marks), span_first(*rest, marks)) &&
                   !span_has(line, '\t') && !span_ends_nocase(span_trim(line), ":") &&
                   span_find_text(line, "   ") == line.len && ascii_is_alnum(span_at(next, 0));
    *rest = goes_on ? next : *rest;
    return goes_on;
}

void fold_text(struct buffer *out, struct span text, enum passage_kind kind)
{
    while (text.len) {
        struct span line = span_cut(&text, kind == PASSAGE_HTML ? PASSAGE_LINE_END : '\n');
        add_line(out, line);
        if (kind == PASSAGE_TEXT && take_wrap(line, &text))
            add_space(out);
        else
            end_line(out);
    }
}

struct span fold_name(const char *name, struct arena *arena)
{
    if (!strstr(name, "xn--"))
        return span_of(name);
    struct buffer unicode = {0}, folded = {0};
    host_add_unicode(&unicode, name);
    add_line(&folded, buffer_span(&unicode));
    struct span copy = span_of(arena_copy(arena, buffer_span(&folded)));
    arena->failed |= unicode.failed || folded.failed;
    buffer_free(&unicode);
    buffer_free(&folded);
    return copy;
}
