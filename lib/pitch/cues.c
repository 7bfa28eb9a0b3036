#include "pitch/cues.h"

enum { CUE_CLASSES = WORDS_OF_SELLING | WORDS_OF_DOMAINS | WORD_SERVICE };

size_t cues_count(const struct cues *cues, unsigned classes)
{
    size_t count = 0;
    for (size_t i = 0; i < cues->count; i++)
        count += (cues->phrases[i]->classes & classes) != 0;
    return count;
}

static void add_phrase(struct cues *cues, const struct phrase *phrase)
{
    for (size_t i = 0; i < cues->count; i++)
        if (cues->phrases[i] == phrase)
            return;
    if (cues->count < MAX_CUES && cues_count(cues, phrase->classes & CUE_CLASSES) < CUES_IN_A_CLASS)
        cues->phrases[cues->count++] = phrase;
}

void cues_collect(struct cues *cues, struct tokens tokens, size_t start, size_t end)
{
    for (size_t i = start; i < end && i < tokens.count; i++) {
        const struct token *token = &tokens.items[i];
        if (token_is(token, CUE_CLASSES) && !token_is(token, WORD_PLAIN))
            add_phrase(cues, token->phrase);
        cues->has_price |= token_is_price(token);
    }
}

void cues_add(struct cues *cues, const struct cues *more)
{
    for (size_t i = 0; i < more->count; i++)
        add_phrase(cues, more->phrases[i]);
    cues->has_price |= more->has_price;
}
