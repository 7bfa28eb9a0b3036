#include "attachment/helper/office/rtf_lexer.h"

#include <assert.h>

static bool is_line_end(int c)
{
    return c == '\r' || c == '\n';
}

static bool is_plain(int c)
{
    return c != '\\' && c != '{' && c != '}' && !is_line_end(c);
}

static struct rtf_token take_control_word(struct span *rest)
{
    struct rtf_token token = {RTF_WORD, .text = span_take_while(rest, ascii_is_alpha)};
    bool is_negative = ascii_is_digit(span_at(*rest, 1)) && span_take(rest, "-");
    struct span digits = span_take_while(rest, ascii_is_digit);
    uint64_t number = 0;
    token.has_number = digits.len > 0;
    if (span_to_number(digits, INT32_MAX, &number))
        token.number = is_negative ? -(int32_t)number : (int32_t)number;
    span_take(rest, " ");
    if (span_is(token.text, "bin"))
        return (struct rtf_token){
            RTF_BINARY, .text = span_take_first(rest, token.number > 0 ? (size_t)token.number : 0)};
    return token;
}

static struct rtf_token take_control_symbol(struct span *rest)
{
    struct span symbol = span_take_first(rest, 1);
    int c = span_at(symbol, 0);
    int byte = ascii_hex_pair(span_at(*rest, 0), span_at(*rest, 1));
    if (c == '\'' && byte >= 0) {
        span_take_first(rest, 2);
        return (struct rtf_token){RTF_BYTE, .number = byte};
    }
    if (c == '\\' || c == '{' || c == '}')
        return (struct rtf_token){RTF_BYTE, .number = c};
    return (struct rtf_token){RTF_WORD, .text = is_line_end(c) ? span_of("par") : symbol};
}

struct rtf_token rtf_take_token(struct span *rest)
{
    assert(rest->len > 0);
    if (span_take(rest, "{"))
        return (struct rtf_token){.type = RTF_OPEN};
    if (span_take(rest, "}"))
        return (struct rtf_token){.type = RTF_CLOSE};
    if (span_take(rest, "\\"))
        return ascii_is_alpha(span_at(*rest, 0)) ? take_control_word(rest)
                                                 : take_control_symbol(rest);
    /* Line ends in the file are not part of the text. */
    span_take_while(rest, is_line_end);
    return (struct rtf_token){RTF_TEXT, .text = span_take_while(rest, is_plain)};
}
