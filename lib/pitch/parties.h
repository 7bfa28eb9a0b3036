/*
 * Who a message is from and to, as registrable domains, and how a listed domain relates to them.
 * Recipients are only compared here: they are never looked up, and no result holds one.
 * A failed allocation sets LIMIT_MEMORY in the excerpt's limits.
 */
#ifndef PITCH_PARTIES_H
#define PITCH_PARTIES_H

#include "base/arena.h"
#include "extract/excerpt.h"
#include "names/suffix.h"

enum { MAX_RECIPIENT_DOMAINS = 64 };

struct recipient {
    const char *domain;
    struct span folded; /* as fold_name spells it; empty for a free-mail provider */
};

struct parties {
    struct recipient recipients[MAX_RECIPIENT_DOMAINS];
    size_t recipient_count;
    unsigned traits;        /* the excerpt's */
    bool is_from_colleague; /* the author's domain is a recipient's, and is not free mail */
    bool is_from_relative;  /* the author's domain resembles a recipient's, as sister firms' do */
    bool is_from_free_mail;
    bool is_bounce;         /* or a report or an automatic reply */
    bool is_to_free_mail;   /* all recipients are there, so their own domains are not known */
    bool answers_recipient; /* In-Reply-To names a message from a recipient's domain */
};

/*
 * The recipients are the envelope's. If there were none, as in stored mail, they are those in
 * Delivered-To, X-Original-To, To and Cc. The strings live in the arena.
 */
void parties_read(struct parties *parties, const struct excerpt *excerpt,
                  const struct suffix_list *suffixes, struct arena *arena);

bool parties_has_recipient(const struct parties *parties, const char *domain);

/* Takes a registrable domain as fold_name spells it. */
bool parties_resemble(const struct parties *parties, struct span folded);

#endif
