/*
 * Divides a name into words. Hyphens, dots and digits divide it, and so do the bait words of
 * bait-words.txt, which show where a brand begins or ends in a name such as `mypaypallogin`.
 * Thread-safe. Only building the index of bait words can fail, when memory runs out.
 */
#ifndef LOOKALIKE_BOUNDARIES_H
#define LOOKALIKE_BOUNDARIES_H

#include "lookalike/trie.h"
#include "names/host.h"

/* What holds at a position between two bytes of a name. */
enum boundary {
    WORD_STARTS = 1 << 0,
    WORD_ENDS = 1 << 1,
    AFTER_BAIT = 1 << 2,  /* a bait word ends here, or before the hyphens that end here */
    BEFORE_BAIT = 1 << 3, /* a bait word starts here, or after the hyphens that start here */
};

/* A character of a U-label takes at most four bytes for each byte of its A-label. */
enum { STEM_MAX = 4 * HOST_MAX };

struct words {
    struct span stem;                 /* a name without its public suffix, as U-labels */
    uint8_t boundaries[STEM_MAX + 1]; /* a set of enum boundary for each position */
};

/* Adds all bait words to an empty trie. False when out of memory. */
bool words_index_bait(struct trie *bait);

bool words_start_with_bait(struct span text);

/* `shape` is that of `stem`, which must outlive the words. */
void words_divide(struct words *words, struct span stem, const struct shape *shape,
                  const struct trie *bait);

static inline bool words_have(const struct words *words, size_t position, enum boundary boundary)
{
    return words->boundaries[position] & boundary;
}

/* True for a byte that belongs to a word. */
static inline bool words_is_letter(int c)
{
    return c >= 0 && !shape_is_separator(c) && !ascii_is_digit(c);
}

#endif
