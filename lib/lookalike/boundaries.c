#include "lookalike/boundaries.h"

#include <assert.h>

/* A shorter bait word must end a word or precede more bait, as "id" starts too many others. */
enum { SHORTEST_BAIT_INSIDE_WORD = 4 };

static const char *const bait_words[] = {
#include "bait_words.inc"
};

bool words_index_bait(struct trie *bait)
{
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(bait_words); i++) {
        struct shape single = {0}, paired = {0};
        ok = shape_read(span_of(bait_words[i]), &single, &paired) &&
             trie_add(bait, &single, bait_words[i]);
        buffer_free(&single.glyphs);
        buffer_free(&paired.glyphs);
    }
    return ok;
}

bool words_start_with_bait(struct span text)
{
    for (size_t i = 0; i < COUNT_OF(bait_words); i++)
        if (span_starts(text, bait_words[i]))
            return true;
    return false;
}

static void mark_before_bait(struct words *words, size_t from)
{
    words->boundaries[from] |= WORD_ENDS | BEFORE_BAIT;
    for (size_t at = from; at > 0 && words->stem.ptr[at - 1] == '-'; at--)
        words->boundaries[at - 1] |= BEFORE_BAIT;
}

/* The search for bait words, which goes through the name from left to right. */
struct division {
    struct words *words;
    /* For each place in the stem, the length of a short bait word that ends there, or 0. */
    uint8_t short_bait[STEM_MAX + 1];
};

static void mark_bait(const struct trie_search *search, const void *word, size_t end,
                      struct typo typo)
{
    (void)typo;
    struct division *division = search->context;
    struct words *words = division->words;
    struct span stem = words->stem;
    size_t from = shape_glyphs(search->shape)[search->start].from;
    size_t to = shape_glyphs(search->shape)[end - 1].to;
    if (span_find_any(span_skip(span_first(stem, to), from), "-._") < to - from)
        return;
    /* In `homebanking`, "bank" does not start a word, so no word starts after it either. */
    if (words_have(words, from, WORD_STARTS)) {
        words->boundaries[to] |= WORD_STARTS | AFTER_BAIT;
        for (size_t at = to; span_at(stem, at) == '-'; at++)
            words->boundaries[at + 1] |= AFTER_BAIT;
    }
    bool is_short = strlen(word) < SHORTEST_BAIT_INSIDE_WORD;
    if (is_short && words_is_letter(span_at(stem, to))) {
        division->short_bait[to] = (uint8_t)(to - from);
        return;
    }
    mark_before_bait(words, from);
    /* In `hmrctaxrefund`, "refund" shows that "tax" is a word. */
    if (!is_short)
        mark_before_bait(words, from - division->short_bait[from]);
}

void words_divide(struct words *words, struct span stem, const struct shape *shape,
                  const struct trie *bait)
{
    assert(stem.len <= STEM_MAX);
    words->stem = stem;
    for (size_t at = 0; at <= stem.len; at++)
        words->boundaries[at] =
            (at > 0 && words_is_letter(span_at(stem, at - 1)) ? 0 : WORD_STARTS) |
            (words_is_letter(span_at(stem, at)) ? 0 : WORD_ENDS);
    struct division division = {.words = words};
    for (size_t start = 0; start < shape_length(shape); start++)
        trie_search(bait, &(struct trie_search){shape, start, false, mark_bait, &division});
}
