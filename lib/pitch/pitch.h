/*
 * Decides whether a message offers a listed domain to its reader. It adds up the weights of the
 * evidence for and against, from the one table in pitch.c, which docs/pitches.md explains.
 * It asks nothing of the network. A failed allocation sets LIMIT_MEMORY in the excerpt's limits,
 * or `failed` in the arena, and a flag may then be missing.
 */
#ifndef PITCH_PITCH_H
#define PITCH_PITCH_H

#include "base/arena.h"
#include "names/suffix.h"
#include "pitch/excerpt.h"
#include "pitch/reasons.h"

/* Which of the contacts in a domain's record the message gives. */
enum contact_given {
    GIVES_NO_CONTACT,
    GIVES_ORDINARY_CONTACT, /* a mail address, a telephone number, or a page of the domain itself */
    GIVES_SALES_PAGE,       /* a page on another site */
};

/* A listed domain in a message. The caller sets the first group of members. */
struct candidate {
    const char *name;
    unsigned roles;
    uint64_t listed_price; /* in whole units; 0 if its record has none */
    enum contact_given contact;

    unsigned flags;   /* FLAG_PITCH and FLAG_TARGETED */
    unsigned reasons; /* 0 unless it is pitched */
};

void pitch_weigh(struct candidate *candidates, size_t count, const struct excerpt *excerpt,
                 const struct suffix_list *suffixes, struct arena *arena);

#endif
