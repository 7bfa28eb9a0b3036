/*
 * The rules that decide whether a piece of a name that looks like a brand imitates it, or is there
 * by chance. Thread-safe. Nothing here allocates or fails.
 */
#ifndef LOOKALIKE_IMITATION_H
#define LOOKALIKE_IMITATION_H

#include "lookalike/trie.h"

/* The closest first. */
enum imitation_kind {
    IMITATION_OTHER_SUFFIX,
    IMITATION_HYPHEN,
    IMITATION_ADDED_WORD,
    IMITATION_SUBDOMAIN,
    IMITATION_CONFUSABLE,
    IMITATION_ASCII_CONFUSABLE,
    IMITATION_TYPO,
    IMITATION_NONE,
};

/* A name without its public suffix, as U-labels, cut around the piece that looks like a brand. */
struct occurrence {
    struct span before, piece, after;
    enum typo typo;
};

struct imitation {
    enum imitation_kind kind;
    bool whole;     /* the piece is all of the registrable domain's own label */
    size_t letters; /* in the brand */
};

/* `stem` is the brand without its public suffix, as U-labels. */
struct imitation imitation_judge(struct span stem, const struct occurrence *occurrence);

/* True if a word can start after `before`. A piece with a typo counts only there. */
bool imitation_word_starts(struct span before);

/* The name that JSON gives the kind; NULL for IMITATION_NONE. */
const char *imitation_kind_name(enum imitation_kind kind);

#endif
