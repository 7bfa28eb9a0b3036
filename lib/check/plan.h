/*
 * Decides which `_for-sale` names one message asks about, and asks them. The budget is the setting
 * max_lookups; if there are more names, the most important ones get it and the rest stay unasked.
 * A failed allocation shows in the arena. Start from {.engine = ..., .arena = ...}, and do not
 * move the plan once it is in use.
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
    unsigned rank;                /* Questions of lower rank are asked first. */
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
    struct dns_share share;
    size_t asked;
    bool holds_back;  /* nothing is asked before plan_ask, as the message may yet be skipped */
    bool is_complete; /* plan_ask has been called */
};

/*
 * Adds the names for a host that has these roles. With `at_once` they are asked now, unless the
 * budget is so small that they could crowd out more important names. Use `at_once` for 13 hosts at
 * most, whose names then still fit into the smallest budget that allows it.
 */
void plan_add(struct plan *plan, const struct found_host *host, unsigned roles, bool at_once);

/* Asks the remaining names, in order of rank, for as long as the budget lasts. */
void plan_ask(struct plan *plan);

size_t plan_unanswered(const struct plan *plan);

enum sender_state { SENDER_NOT_LISTED, SENDER_PENDING, SENDER_LISTED };

/*
 * Whether a sender or signer within this registrable domain is listed, or with NULL any name of the
 * message. Never waits.
 */
enum sender_state plan_sender_state(const struct plan *plan, const char *domain);

/*
 * Waits for one more of the answers that plan_sender_state needs, or until the deadline. The
 * lookup goes on after the deadline.
 */
void plan_await_sender(const struct plan *plan, const char *domain, int64_t deadline);

/* Sets the `answer` of every question that was asked, to a failure if the deadline passes. */
void plan_wait(struct plan *plan, int64_t deadline);

void plan_free(struct plan *plan);

#endif
