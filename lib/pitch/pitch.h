/*
 * Judges whether a message offers a listed domain to its reader: the score is the logistic function
 * of the dot product of the features (features.h) and a model's weights (model.h).
 * It asks nothing of the network. A failed allocation sets LIMIT_MEMORY in the excerpt's limits,
 * or `failed` in the arena, and a score may then be too low.
 */
#ifndef PITCH_PITCH_H
#define PITCH_PITCH_H

#include "base/arena.h"
#include "extract/excerpt.h"
#include "names/suffix.h"
#include "pitch/model.h"
#include "pitch/reasons.h"

/* A listed domain in a message. The caller sets the first group of members. */
struct candidate {
    const char *name;
    unsigned roles;
    uint64_t listed_price; /* in whole units; 0 if its record has none */
    bool gives_sales_page; /* the message links to a `furi` that is on another site */

    bool is_targeted;
    const char *exemption; /* why a rule decided that it is no pitch, or NULL */
    double odds;           /* the dot product, which is the logarithm of the odds of a pitch */
    unsigned score;        /* from 0 to 100 */
    unsigned reasons;
};

/* One message and its listed domains. */
struct pitch_case {
    const struct excerpt *excerpt;
    const struct suffix_list *suffixes;
    const struct pitch_model *model; /* NULL only finds out which are targeted */
    struct arena *arena;
    struct candidate *candidates;
    size_t count;
};

/* Is told each feature of the candidate at `index`. The candidates come in order. */
typedef void pitch_observer(void *context, size_t index, struct span feature, double value);

/* Fills in the candidates, and gives the same result each time. `observer` may be NULL. */
void pitch_weigh(const struct pitch_case *pitch_case, pitch_observer *observer, void *context);

unsigned pitch_score(double odds);

#endif
