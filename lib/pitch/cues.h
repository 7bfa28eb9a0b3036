/*
 * Collects the phrases of words.h, and notes any price, in a stretch of text, as evidence for or
 * against a pitch. Each phrase counts once, however often it is repeated. Start from {0}. Nothing
 * is allocated, so nothing can fail.
 */
#ifndef PITCH_CUES_H
#define PITCH_CUES_H

#include "pitch/tokens.h"

/* No class is counted further than this, so that none can crowd out another. */
enum { CUES_IN_A_CLASS = 4, MAX_CUES = 6 * CUES_IN_A_CLASS };

struct cues {
    const struct phrase *phrases[MAX_CUES];
    size_t count;
    bool has_price;
};

/* Adds those of the tokens from `start` up to `end`, which may lie past the last one. */
void cues_collect(struct cues *cues, struct tokens tokens, size_t start, size_t end);

void cues_add(struct cues *cues, const struct cues *more);

/* How many of the phrases are in one of these classes. */
size_t cues_count(const struct cues *cues, unsigned classes);

#endif
