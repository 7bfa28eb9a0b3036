/*
 * Decides whether a message offers a listed domain to its reader. It adds up the weights of the
 * evidence for and against, from the table in pitch.c, which docs/pitches.md explains.
 * It asks nothing of the network. A failed allocation sets LIMIT_MEMORY in the excerpt's limits,
 * or `failed` in the arena, and a flag may then be missing.
 */
#ifndef PITCH_PITCH_H
#define PITCH_PITCH_H

#include "base/arena.h"
#include "extract/excerpt.h"
#include "names/suffix.h"
#include "pitch/reasons.h"

/* A listed domain in a message. The caller sets the first group of members. */
struct candidate {
    const char *name;
    unsigned roles;
    uint64_t listed_price; /* in whole units; 0 if its record has none */
    bool gives_sales_page; /* the message links to a `furi` that is on another site */

    unsigned flags; /* FLAG_TARGETED */
    unsigned score; /* from 0 to 100 */
    unsigned reasons;
};

void pitch_weigh(struct candidate *candidates, size_t count, const struct excerpt *excerpt,
                 const struct suffix_list *suffixes, struct arena *arena);

#endif
