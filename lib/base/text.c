#include "base/text.h"

#include <unictype.h>
#include <unistr.h>

enum { REPLACEMENT = 0xfffd, LINE_SEPARATOR = 0x2028, PARAGRAPH_SEPARATOR = 0x2029 };

uint32_t text_take_character(struct span *rest)
{
    ucs4_t character = 0;
    int len = u8_mbtoucr(&character, (const uint8_t *)rest->ptr, rest->len);
    *rest = span_skip(*rest, len > 0 ? (size_t)len : 1);
    return len > 0 ? character : TEXT_INVALID;
}

static void add_character(struct buffer *out, uint32_t character)
{
    uint8_t bytes[4];
    int len = u8_uctomb(bytes, character, sizeof bytes);
    buffer_add(out, span_make(bytes, (size_t)len));
}

static uint32_t safe_character(uint32_t c)
{
    if (c >= ' ' && c < 0x7f)
        return c;
    if (c == '\t' || c == '\r' || c == '\n' || c == LINE_SEPARATOR || c == PARAGRAPH_SEPARATOR)
        return ' ';
    if (c < 0xa0 || c == TEXT_INVALID || uc_is_property_bidi_control(c) ||
        uc_is_property_not_a_character(c))
        return REPLACEMENT;
    return c;
}

bool text_is_safe(struct span bytes)
{
    while (bytes.len) {
        uint32_t character = text_take_character(&bytes);
        if (safe_character(character) != character)
            return false;
    }
    return true;
}

void text_add_safe(struct buffer *out, struct span bytes)
{
    while (bytes.len) {
        size_t plain = span_count(bytes, ascii_is_visible);
        buffer_add(out, span_first(bytes, plain));
        bytes = span_skip(bytes, plain);
        if (bytes.len)
            add_character(out, safe_character(text_take_character(&bytes)));
    }
}

void text_add_escaped(struct buffer *out, struct span bytes)
{
    for (size_t i = 0; i < bytes.len; i++) {
        int byte = span_at(bytes, i);
        if (byte == ' ' || (ascii_is_visible(byte) && byte != '"' && byte != '\\'))
            buffer_add_byte(out, byte);
        else
            buffer_printf(out, "\\%03d", byte);
    }
}

void text_add_html_escaped(struct buffer *out, struct span text)
{
    while (text.len) {
        size_t plain = span_find_any(text, "&<>\"'");
        buffer_add(out, span_first(text, plain));
        if (plain < text.len)
            buffer_printf(out, "&#%d;", span_at(text, plain));
        text = span_skip(text, plain + 1);
    }
}

void text_add_percent_encoded(struct buffer *out, struct span bytes, bool (*keep)(int))
{
    for (size_t i = 0; i < bytes.len; i++) {
        int byte = span_at(bytes, i);
        if (keep(byte))
            buffer_add_byte(out, byte);
        else
            buffer_printf(out, "%%%02X", (unsigned)byte);
    }
}

void text_add_percent_decoded(struct buffer *out, struct span bytes)
{
    while (bytes.len)
        buffer_add_byte(out, span_take_byte(&bytes, '%'));
}
