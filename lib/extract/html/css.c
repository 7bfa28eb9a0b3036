#include "extract/html/css.h"

#include <assert.h>
#include <unistr.h>

#include "base/scan.h"
#include "extract/work.h"

enum { MAX_ESCAPE_DIGITS = 6 };

void css_scanner_begin(struct css_scanner *scanner, struct url_reader *urls, struct link link)
{
    *scanner = (struct css_scanner){.urls = urls, .link = link};
}

static bool is_word_byte(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '_' || c >= 0x80;
}

static void add_to_word(struct css_scanner *scanner, struct span bytes)
{
    assert(scanner->word_len <= sizeof scanner->word);
    for (size_t i = 0; i < bytes.len; i++) {
        if (scanner->word_len == sizeof scanner->word)
            memmove(scanner->word, scanner->word + 1, --scanner->word_len);
        scanner->word[scanner->word_len++] = bytes.ptr[i];
    }
}

static struct span take_word(struct css_scanner *scanner)
{
    struct span word = span_make(scanner->word, scanner->word_len);
    scanner->word_len = 0;
    return word;
}

/* Adds bytes that are not syntax. In a string that is no URL, the idle URL reader drops them. */
static void add_literal(struct css_scanner *scanner, struct span bytes)
{
    if (scanner->state == CSS_STRING || scanner->state == CSS_BARE_URL)
        url_reader_write(scanner->urls, bytes);
    else
        add_to_word(scanner, bytes);
}

static void end_escape(struct css_scanner *scanner)
{
    uint8_t utf8[4];
    int len = scanner->escaped ? u8_uctomb(utf8, scanner->escaped, sizeof utf8) : 0;
    add_literal(scanner, len > 0 ? span_make(utf8, (size_t)len) : span_of("\ufffd"));
    scanner->in_escape = false;
}

/* Returns how many bytes it took, as do the other states. */
static size_t in_escape(struct css_scanner *scanner, struct span text)
{
    int digit = ascii_hex_value(text.ptr[0]);
    if (digit >= 0 && scanner->escape_digits < MAX_ESCAPE_DIGITS) {
        scanner->escaped = scanner->escaped * 16 + (uint32_t)digit;
        scanner->escape_digits++;
        return 1;
    }
    if (text.ptr[0] == '\r')
        return 1; /* CRLF counts as one blank, so wait for the LF */
    if (scanner->escape_digits) {
        end_escape(scanner);
        return ascii_is_space(text.ptr[0]);
    }
    add_literal(scanner, span_first(text, 1));
    scanner->in_escape = false;
    return 1;
}

static void begin_escape(struct css_scanner *scanner)
{
    scanner->in_escape = true;
    scanner->escaped = scanner->escape_digits = 0;
}

static void begin_url(struct css_scanner *scanner)
{
    if (!scanner->in_namespace)
        url_reader_begin(scanner->urls, scanner->link);
}

static void read_syntax(struct css_scanner *scanner, char c)
{
    if (c == '\\') {
        begin_escape(scanner);
        return;
    }
    struct span word = take_word(scanner);
    if (c == '(' && (span_is_nocase(word, "url") || span_is_nocase(word, "src"))) {
        scanner->state = CSS_BEFORE_URL;
    } else if (c == '(') {
        scanner->strings_are_urls |= span_ends_nocase(word, "image-set");
    } else if (c == '"' || c == '\'') {
        scanner->quote = c;
        scanner->state = CSS_STRING;
        if (scanner->strings_are_urls)
            begin_url(scanner);
    } else {
        scanner->state = c == '@' ? CSS_AT_RULE : CSS_SLASH;
    }
}

static inline scan_matches is_syntax(scan_bytes c)
{
    return (c == '(') | (c == '"') | (c == '\'') | (c == '/') | (c == '\\') | (c == '@');
}

static size_t in_code(struct css_scanner *scanner, struct span text)
{
    size_t len = scan_find(text, is_syntax);
    struct span run = span_first(text, len);
    if ((scanner->strings_are_urls || scanner->in_namespace) && span_find_any(run, ";{}") < len)
        scanner->strings_are_urls = scanner->in_namespace = false;
    size_t start = len;
    while (start && len - start < sizeof scanner->word && is_word_byte(span_at(run, start - 1)))
        start--;
    if (start)
        scanner->word_len = 0;
    add_to_word(scanner, span_skip(run, start));
    if (len == text.len)
        return len;
    read_syntax(scanner, text.ptr[len]);
    return len + 1;
}

static size_t in_at_rule(struct css_scanner *scanner, struct span text)
{
    size_t len = span_count(text, is_word_byte);
    add_to_word(scanner, span_first(text, len));
    if (span_at(text, len) == '\\') {
        begin_escape(scanner);
        return len + 1;
    }
    if (len < text.len) {
        struct span word = take_word(scanner);
        scanner->strings_are_urls = span_is_nocase(word, "import");
        scanner->in_namespace = span_is_nocase(word, "namespace");
        scanner->state = CSS_CODE;
    }
    return len;
}

static size_t before_url(struct css_scanner *scanner, struct span text)
{
    char c = text.ptr[0];
    if (ascii_is_space(c))
        return 1;
    begin_url(scanner);
    scanner->quote = c;
    scanner->state = c == '"' || c == '\'' ? CSS_STRING : CSS_BARE_URL;
    return scanner->state == CSS_STRING;
}

static size_t in_string_or_url(struct css_scanner *scanner, struct span text)
{
    const char in_string[] = {scanner->quote, '\\', '\n', '\r', '\f', '\0'};
    size_t len = span_find_any(text, scanner->state == CSS_STRING ? in_string : ")\\");
    add_literal(scanner, span_first(text, len));
    if (len == text.len)
        return len;
    if (text.ptr[len] == '\\') {
        begin_escape(scanner);
    } else {
        url_reader_end(scanner->urls);
        scanner->state = CSS_CODE;
    }
    return len + 1;
}

static size_t in_comment(struct css_scanner *scanner, struct span text)
{
    if (scanner->state == CSS_COMMENT_STAR && text.ptr[0] == '/') {
        scanner->state = CSS_CODE;
        return 1;
    }
    size_t len = span_find(text, '*');
    scanner->state = len < text.len ? CSS_COMMENT_STAR : CSS_COMMENT;
    return len + 1;
}

static size_t step(struct css_scanner *scanner, struct span text)
{
    if (scanner->in_escape)
        return in_escape(scanner, text);
    switch (scanner->state) {
    case CSS_CODE:
        return in_code(scanner, text);
    case CSS_AT_RULE:
        return in_at_rule(scanner, text);
    case CSS_SLASH:
        scanner->state = text.ptr[0] == '*' ? CSS_COMMENT : CSS_CODE;
        return scanner->state == CSS_COMMENT;
    case CSS_COMMENT:
    case CSS_COMMENT_STAR:
        return in_comment(scanner, text);
    case CSS_BEFORE_URL:
        return before_url(scanner, text);
    default:
        return in_string_or_url(scanner, text);
    }
}

void css_scanner_write(struct css_scanner *scanner, struct span text)
{
    size_t steps = 0;
    for (; text.len; steps++)
        text = span_skip(text, step(scanner, text));
    work_spend(scanner->link.findings, steps * WORK_STEP);
}

void css_scanner_end(struct css_scanner *scanner)
{
    if (scanner->in_escape && scanner->escape_digits)
        end_escape(scanner);
    url_reader_end(scanner->urls);
}
