/*
 * Reads an excerpt into tokens, and finds where each listed name stands in them. It only observes.
 * Attached messages are left out, as their words are someone else's. A failed allocation sets
 * LIMIT_MEMORY in the excerpt's limits.
 */
#ifndef PITCH_MENTIONS_H
#define PITCH_MENTIONS_H

#include "base/arena.h"
#include "extract/excerpt.h"
#include "pitch/tokens.h"

/* Further mentions of a name add nothing but work. */
enum { MAX_PLACES = 4 };

/* How the text has a name, from least to most telling. */
enum standing { STANDS_NOWHERE, STANDS_QUOTED, STANDS_LINKED, STANDS_NAMED };

/* Where a message has one name. Start with `name` set and the rest zero. */
struct mentions {
    const char *name; /* as host_parse gives it */

    enum standing standing;
    size_t places[MAX_PLACES]; /* the first tokens that have it with that standing */
    size_t place_count;
    struct span page;  /* the URL of another site that carries it, as a marketplace's does */
    bool is_outranked; /* another name is named, and this one less often or only in a link */
    bool has_capitals; /* as in BlueWidgets.com */
};

/* The tokens of the Subject and of each part, one after another. Start from {0}. */
struct text {
    const struct token *tokens;
    size_t starts[MAX_PASSAGES + 2]; /* of each part, the Subject being the first, and of none */
    size_t part_count;
    bool has_enclosure;

    struct buffer folded;
    struct buffer storage;
};

/* Fills in the text and each of the mentions, which are valid until text_free. */
void mentions_read(struct text *text, struct mentions *mentions, size_t count,
                   const struct excerpt *excerpt, struct arena *arena);

/* The mentions of the listed name that a token has. */
struct mentions *mentions_of(const struct token *token);

void text_free(struct text *text);

#endif
