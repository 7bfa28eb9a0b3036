/*
 * Reads an excerpt for how it speaks of each listed name: where the name stands, and which words
 * and prices stand near it. It only observes, and pitch.c weighs. Attached messages are left out,
 * as their words are someone else's. A failed allocation sets LIMIT_MEMORY in the excerpt's limits.
 */
#ifndef PITCH_MENTIONS_H
#define PITCH_MENTIONS_H

#include "pitch/excerpt.h"
#include "pitch/words.h"

enum { MAX_CUES = 24 };

/* The distinct phrases and the prices in some stretch of text. */
struct cues {
    const struct phrase *phrases[MAX_CUES];
    size_t count;
    bool has_price;
};

/* How many of the phrases are in one of these classes. */
size_t cues_count(const struct cues *cues, unsigned classes);

/* What a message says about one name. Start with the first three members set. */
struct mentions {
    const char *name;      /* as host_parse gives it */
    struct span folded;    /* as fold_name spells it */
    uint64_t listed_price; /* in whole units; 0 if its record has none */

    size_t times_named; /* as a thing and not as a place, in the part that does so most often */
    bool in_subject;
    bool is_alone;     /* little else stands on its line */
    bool is_in_list;   /* other listed names stand alone on their lines too */
    bool is_prominent; /* its part is short, or consists largely of listed names */
    bool is_offered;   /* a word of offering is said of the name itself */
    bool is_called_yours;
    bool shares_sentence_with_offer;
    bool has_price_beside;
    bool has_listed_price; /* a price beside it is close to the one in its record */
    bool is_in_foreign_url;
    struct cues near;
};

/* Fills in each of the mentions. Returns true if the Subject is that of a forward or a bounce. */
bool mentions_read(struct mentions *mentions, size_t count, const struct excerpt *excerpt);

#endif
