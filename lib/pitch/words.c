#include "pitch/words.h"

struct word {
    char text[22];
    bool is_prefix;
    uint8_t class;
};

#include "pitch_words.inc"

/* Orders as strcmp does. The first bytes nearly always differ, so this beats a call. */
static bool is_before(struct span word, const char *text)
{
    size_t at = 0;
    while (text[at] && span_at(word, at) == (uint8_t)text[at])
        at++;
    return text[at] && span_at(word, at) < (uint8_t)text[at];
}

enum word_class word_class_of(struct span word)
{
    size_t low = 0;
    for (size_t high = COUNT_OF(words); low < high;) {
        size_t middle = (low + high) / 2;
        if (is_before(word, words[middle].text))
            high = middle;
        else
            low = middle + 1;
    }
    /* What matches a word sorts before it, with only words that start alike in between. */
    struct span start = span_first(word, 3);
    for (; low > 0 && memcmp(words[low - 1].text, start.ptr, start.len) == 0; low--) {
        const struct word *entry = &words[low - 1];
        if (entry->is_prefix ? span_starts(word, entry->text) : span_is(word, entry->text))
            return entry->class;
    }
    return WORD_OTHER;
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
    for (size_t i = 0; i < COUNT_OF(free_mail_words); i++) {
        const char *provider = free_mail_words[i];
        size_t fixed = *provider == *domain ? strcspn(provider, "*") : 1;
        if (strncmp(domain, provider, fixed) == 0 && (provider[fixed] || !domain[fixed]))
            return true;
    }
    return false;
}
