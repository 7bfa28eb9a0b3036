#include "mail/encoding/encoded_words.h"

#include "mail/encoding/charset.h"
#include "mail/encoding/transfer.h"

/* The work (mail/quota.h) of decoding one word. */
enum { WORD_WORK = 900 };

struct word {
    struct span charset;
    char encoding;
    struct span payload;
    size_t len; /* 0 if there is no word */
};

/* RFC 2047 limits a word's length and forbids blanks in it. Clients accept both, and so do we. */
static struct word parse_word(struct span text)
{
    struct word word = {0};
    struct span rest = text;
    if (!span_take(&rest, "=?"))
        return word;
    word.charset = span_cut(&rest, '?');
    word.encoding = ascii_lower(span_at(rest, 0));
    if ((word.encoding != 'b' && word.encoding != 'q') || span_at(rest, 1) != '?')
        return word;
    rest = span_skip(rest, 2);
    word.payload = span_cut(&rest, '?');
    if (span_take(&rest, "="))
        word.len = text.len - rest.len;
    return word;
}

size_t words_length(struct span text)
{
    return parse_word(text).len;
}

static void add_q_decoded(struct buffer *out, struct span text)
{
    while (text.len)
        buffer_add_byte(out, span_take(&text, "_") ? ' ' : span_take_byte(&text, '='));
}

static size_t find_word(struct span text)
{
    size_t at = 0;
    while ((at += span_find(span_skip(text, at), '=')) < text.len &&
           !words_length(span_skip(text, at)))
        at++;
    return at;
}

void words_add_decoded(struct buffer *out, struct span text, struct quota *quota)
{
    struct buffer joined = {0};
    struct span charset = span_of("");
    for (bool after_word = false; text.len; after_word = true) {
        quota_spend(quota, WORD_WORK);
        struct span plain = span_first(text, find_word(text));
        struct word word = parse_word(span_skip(text, plain.len));
        bool is_adjacent = after_word && word.len && span_trim(plain).len == 0;
        if (!is_adjacent || !span_equal_nocase(charset, word.charset)) {
            charset_add_utf8(out, charset, buffer_span(&joined), quota);
            buffer_clear(&joined);
            charset = word.charset;
        }
        if (!is_adjacent)
            charset_add_utf8(out, span_of(""), plain, quota);
        if (word.len && word.encoding == 'b')
            base64_add_decoded(&joined, word.payload);
        else if (word.len)
            add_q_decoded(&joined, word.payload);
        text = span_skip(text, plain.len + word.len);
    }
    charset_add_utf8(out, charset, buffer_span(&joined), quota);
    note_and_free(quota->limits, &joined);
}
