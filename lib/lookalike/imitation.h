/*
 * The rules that decide whether a piece of a name that looks like a brand imitates it, or is there
 * by chance. Thread-safe. Nothing here allocates or fails.
 */
#ifndef LOOKALIKE_IMITATION_H
#define LOOKALIKE_IMITATION_H

#include "lookalike/boundaries.h"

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

/* A protected domain, cut at its public suffix. */
struct original {
    struct span stem; /* as U-labels */
    const char *suffix;
};

/* The piece of a name that looks like a brand. */
struct occurrence {
    const struct words *words; /* the name without its public suffix */
    const char *suffix;
    size_t from, to; /* the piece's bytes in the words' stem */
    struct typo typo;
};

struct imitation {
    enum imitation_kind kind;
    bool is_whole;     /* the piece is all of the registrable domain's own label */
    bool in_subdomain; /* the piece lies before that label */
    bool is_weak;      /* as in struct brand_match */
    size_t letters;    /* how many the brand has */
};

struct imitation imitation_judge(const struct original *brand, const struct occurrence *occurrence);

/* The name that JSON gives each kind but IMITATION_NONE. */
extern const char *const imitation_kind_names[];

#endif
