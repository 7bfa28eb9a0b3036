/*
 * Reads an excerpt for how it speaks of each listed name: where the name stands, and which words
 * and prices stand near it. It only observes, and pitch.c weighs. Attached messages are left out,
 * as their words are someone else's. A failed allocation sets LIMIT_MEMORY in the excerpt's limits.
 */
#ifndef PITCH_MENTIONS_H
#define PITCH_MENTIONS_H

#include "extract/excerpt.h"
#include "pitch/cues.h"

/* What a message says about one name. Start with the first two members set and the others zero. */
struct mentions {
    const char *name;   /* as host_parse gives it */
    struct span folded; /* as fold_name spells it */

    size_t times_named; /* as a name and not as a site, in the part that does so most often */
    bool in_subject;
    bool is_whole_subject;  /* the Subject has no other topic */
    bool is_in_list;        /* it is a row in a list of names */
    bool is_prominent;      /* its part is short, or is a list of names */
    bool is_on_marketplace; /* another site's URL carries it, among words of selling */
    bool has_capitals;      /* as in BlueWidgets.com */
    struct cues near;

    /* These sum up each struct usage (sentence.h). */
    bool is_alone;
    bool is_offered;
    bool is_on_sale;
    bool is_called_yours;
    bool is_above_signature;
    uint64_t price_beside;
};

/* What the text says about the whole message. */
struct topic {
    bool is_relayed;     /* the Subject is that of a bounce or an automatic reply */
    bool is_forward;     /* the Subject is that of a forward, which sellers fake too */
    bool is_service;     /* the Subject has a word of some other business */
    bool quotes_message; /* another message is attached, quoted or repeated */
};

/* Fills in each of the mentions. */
struct topic mentions_read(struct mentions *mentions, size_t count, const struct excerpt *excerpt);

#endif
