/*
 * Which `_for-sale` names one message asks about, within its budget. Start from {.engine = ...,
 * .arena = ...}.
 */
#ifndef CHECK_PLAN_H
#define CHECK_PLAN_H

#include "check/engine.h"
#include "dns/resolver.h"
#include "extract/findings.h"

/* How many levels below its registrable domain are asked about for a host. */
enum { PLAN_LOWER_LEVELS = 3 };

struct question {
    struct table_entry entry;
    struct question *next;
    const char *name;
    const char *domain;           /* the registrable domain inside `name` */
    const struct question *above; /* the next higher level; NULL for the registrable domain */
    unsigned rank;                /* the budget goes to the lowest */
    bool is_sender;
    bool asked;
    struct dns_lookup *lookup;
    const struct dns_answer *answer; /* set by plan_wait if it was asked */
};

struct plan {
    const struct engine *engine;
    struct arena *arena;
    struct table by_name;
    struct question *first; /* in order of first appearance */
    struct question *last;
    size_t asked;
    bool out_of_memory;
};

/*
 * Adds the names for a host that has these roles. With `at_once`, asks them now if the budget is
 * large enough that this pushes nothing important out; that is allowed for 13 hosts at most.
 */
void plan_add(struct plan *plan, const struct found_host *host, unsigned roles, bool at_once);

/* Spends what is left of the budget. */
void plan_ask(struct plan *plan);

size_t plan_unanswered(const struct plan *plan);

enum sender_state { SENDER_NOT_LISTED, SENDER_PENDING, SENDER_LISTED };

/* Whether a sender or signer within this registrable domain is listed. Never waits. */
enum sender_state plan_sender_state(const struct plan *plan, const char *domain);

/* Waits for the next answer that plan_sender_state lacks, but does not give it up at the deadline.
 */
void plan_await_sender(const struct plan *plan, const char *domain, int64_t deadline);

/* Settles every name that was asked. */
void plan_wait(struct plan *plan, int64_t deadline);

void plan_free(struct plan *plan);

#endif
