#include "pitch/words.h"

#include "pitch_words.inc"

static bool joins_words(int c)
{
    return c == ' ' || c == '-' || c == '\'';
}

/* How many bytes of `text` the pattern matches, or 0. */
static size_t match_length(const char *pattern, struct span text)
{
    size_t at = 0;
    for (; *pattern; pattern++) {
        if (*pattern == '*')
            at += span_count(span_skip(text, at), is_word_byte);
        else if (*pattern == ' ' ? joins_words(span_at(text, at))
                                 : span_at(text, at) == (uint8_t)*pattern)
            at++;
        else
            return 0;
    }
    return is_word_byte(span_at(text, at)) && is_word_byte(span_at(text, at - 1)) ? 0 : at;
}

/* Orders by the first two bytes. A word of one letter counts as if a space followed it. */
static unsigned key_of(int first, int second)
{
    return (unsigned)first << 8 | (is_word_byte(second) || second == '.' ? (unsigned)second : ' ');
}

static unsigned key_at(size_t index)
{
    return key_of((uint8_t)phrases[index].text[0], (uint8_t)phrases[index].text[1]);
}

const struct phrase *words_take_phrase(struct span *rest)
{
    unsigned key = key_of(span_at(*rest, 0), span_at(*rest, 1));
    size_t low = 0;
    for (size_t high = COUNT_OF(phrases); low < high;) {
        size_t middle = (low + high) / 2;
        if (key_at(middle) < key)
            low = middle + 1;
        else
            high = middle;
    }
    const struct phrase *best = NULL;
    size_t longest = 0;
    for (size_t i = low; i < COUNT_OF(phrases) && key_at(i) == key; i++) {
        size_t length = match_length(phrases[i].text, *rest);
        /*
         * On a tie the later phrase wins. A whole word sorts after a pattern with '*' that also
         * matches it, so the whole word is preferred.
         */
        if (length > 0 && length >= longest) {
            best = &phrases[i];
            longest = length;
        }
    }
    *rest = span_skip(*rest, longest);
    return best;
}

bool words_take_generic(struct span *rest)
{
    for (size_t i = 0; i < COUNT_OF(generic_words); i++)
        if (span_at(*rest, 0) == (uint8_t)generic_words[i][0] && span_take(rest, generic_words[i]))
            return true;
    return false;
}

bool words_is_free_mail(const char *domain)
{
    for (size_t i = 0; i < COUNT_OF(free_mail); i++) {
        size_t fixed = strcspn(free_mail[i], "*");
        if (strncmp(domain, free_mail[i], fixed) == 0 && (free_mail[i][fixed] || !domain[fixed]))
            return true;
    }
    return false;
}
