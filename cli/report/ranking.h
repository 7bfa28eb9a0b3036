/*
 * Keeps the few distinct texts with the highest scores, each with the best score that it was
 * offered with. The outcome does not depend on the order of the offers, which is what lets a report
 * read its logs in any order and in bounded memory. Start from {0}.
 */
#ifndef CLI_REPORT_RANKING_H
#define CLI_REPORT_RANKING_H

#include "base/span.h"

struct ranked {
    int64_t score;
    struct span text; /* terminated */
};

struct ranking {
    struct ranked *items; /* the best first; equal scores are ordered by their text */
    unsigned count;
    bool overflowed; /* more texts were offered than it keeps */
};

/*
 * Offers a text, which must hold no NUL and is copied if it is kept. `size` is the number of texts
 * to keep, and must be the same in every call.
 */
void ranking_offer(struct ranking *ranking, unsigned size, int64_t score, struct span text);

/* Takes the item in that place out. Those after it move up. */
void ranking_remove(struct ranking *ranking, unsigned place);

/* Returns the text with the highest score, or the empty span if none was offered. */
struct span ranking_best(const struct ranking *ranking);

void ranking_free(struct ranking *ranking);

#endif
