#include "extract/pdf/pdf_string.h"

#include <unistr.h>

#include "base/scan.h"
#include "extract/work.h"

void pdf_string_begin(struct pdf_string *string, char opener, bool is_declared,
                      struct url_reader *urls, struct link link)
{
    *string = (struct pdf_string){
        .urls = urls, .link = link, .is_hex = opener == '<', .is_declared = is_declared};
    if (is_declared)
        url_reader_begin(urls, link);
}

static void add_text(struct pdf_string *string, struct span text)
{
    static const char scheme[] = "http";
    if (string->is_declared) {
        url_reader_write(string->urls, text);
    } else if (ascii_lower(span_at(text, 0)) != scheme[string->matched]) {
        string->is_over = true;
    } else if (++string->matched == strlen(scheme)) {
        string->is_declared = true;
        url_reader_begin(string->urls, string->link);
        url_reader_write(string->urls, span_of(scheme));
    }
}

/* A string is UTF-16 if it starts with FE FF. */
static void add_byte(struct pdf_string *string, uint8_t byte)
{
    size_t index = string->count++;
    string->is_utf16 |= index == 0 && byte == 0xfe;
    if (!string->is_utf16) {
        add_text(string, span_make(&byte, 1));
    } else if (index % 2 == 0) {
        string->high_byte = byte;
    } else if (index > 1) {
        uint8_t utf8[4];
        int len = u8_uctomb(utf8, string->high_byte << 8 | byte, sizeof utf8);
        add_text(string, len > 0 ? span_make(utf8, (size_t)len) : span_of("\ufffd"));
    }
}

static void flush_digits(struct pdf_string *string)
{
    add_byte(string, (uint8_t)string->value);
    string->value = string->digits = 0;
    string->escape = PDF_PLAIN;
}

/* This and the next two return false if they did not use the byte, which is then read again. */
static bool read_hex(struct pdf_string *string, char c)
{
    int digit = ascii_hex_value(c);
    if (digit >= 0) {
        string->value |= (unsigned)digit << (string->digits ? 0 : 4);
        if (++string->digits == 2)
            flush_digits(string);
    } else if (!ascii_is_space(c)) {
        if (string->digits)
            flush_digits(string);
        string->is_over = true;
    }
    return !string->is_over;
}

static bool read_escaped(struct pdf_string *string, char c)
{
    if (string->escape == PDF_BACKSLASH_CR) {
        string->escape = PDF_PLAIN;
        return c == '\n';
    }
    if (c >= '0' && c <= '7') {
        string->escape = PDF_DIGITS;
        string->value = string->value * 8 + (unsigned)(c - '0');
        if (++string->digits == 3)
            flush_digits(string);
        return true;
    }
    if (string->escape == PDF_DIGITS) {
        flush_digits(string);
        return false;
    }
    string->escape = c == '\r' ? PDF_BACKSLASH_CR : PDF_PLAIN;
    size_t control = span_find(span_of("nrtbf"), c);
    if (c != '\r' && c != '\n')
        add_byte(string, (uint8_t)(control < strlen("nrtbf") ? "\n\r\t\b\f"[control] : c));
    return true;
}

static bool read_literal(struct pdf_string *string, char c)
{
    if (string->escape != PDF_PLAIN)
        return read_escaped(string, c);
    if (c == '\\') {
        string->escape = PDF_BACKSLASH;
    } else if (c == ')' && string->open_parentheses-- == 0) {
        string->is_over = true;
    } else {
        string->open_parentheses += c == '(';
        add_byte(string, (uint8_t)c);
    }
    return !string->is_over;
}

static inline scan_matches is_syntax(scan_bytes c)
{
    return (c == '(') | (c == ')') | (c == '\\');
}

/* Passes on at once the bytes that need no decoding. Returns false if there are none. */
static bool take_plain_run(struct pdf_string *string, struct span *rest)
{
    if (string->is_hex || string->is_utf16 || !string->is_declared || string->count == 0 ||
        string->escape != PDF_PLAIN)
        return false;
    struct span run = span_first(*rest, scan_find(*rest, is_syntax));
    url_reader_write(string->urls, run);
    string->count += run.len;
    *rest = span_skip(*rest, run.len);
    return run.len > 0;
}

bool pdf_string_take(struct pdf_string *string, struct span *rest)
{
    while (rest->len && !string->is_over) {
        work_spend(string->link.findings, WORK_STEP);
        if (take_plain_run(string, rest))
            continue;
        if (string->is_hex ? read_hex(string, rest->ptr[0]) : read_literal(string, rest->ptr[0]))
            *rest = span_skip(*rest, 1);
    }
    if (string->is_over)
        url_reader_end(string->urls);
    return string->is_over;
}
