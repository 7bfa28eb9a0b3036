/*
 * What a message's recipients decide: whether it is checked at all (skip_recipients), and which
 * brands apply to it (recipient_brands). Any number of recipients is taken. A failed allocation
 * sets LIMIT_MEMORY. Start from {.engine = ..., .arena = ..., .limits = ...}.
 */
#ifndef CHECK_RECIPIENTS_H
#define CHECK_RECIPIENTS_H

#include "base/arena.h"
#include "base/table.h"
#include "check/engine.h"

/* Where the recipients were found. A later source replaces an earlier one. */
enum recipient_source { IN_TO_AND_CC, IN_DELIVERY_FIELDS, IN_ENVELOPE };

/* A line of recipient_brands that applies to a recipient. */
struct addressee {
    struct table_entry entry;
    struct addressee *next;
    const struct customer *customer;
};

struct recipients {
    const struct engine *engine;
    struct arena *arena;
    unsigned *limits;
    enum recipient_source source;
    const char *delivery_field; /* the name of the topmost one */
    bool delivery_has_ended;
    bool has_skipped, has_checked;
    bool has_outsider; /* a recipient without brands of its own */
    struct addressee *customers;
    struct table by_key;
    struct brands *shared;
};

/* Takes a RCPT TO address, with or without angle brackets. */
void recipients_add(struct recipients *recipients, struct span address);

/* Takes any header field. Fields stand in for the envelope of a stored message. */
void recipients_field(struct recipients *recipients, struct span name, struct span value);

/* True if there are recipients, and all are in skip_recipients. */
bool recipients_are_skipped(const struct recipients *recipients);

/*
 * The brands that the headers may tell of: protected_domains, and those that all recipients have.
 * Call it once all are known. The brands live until recipients_free.
 */
const struct brands *recipients_brands(struct recipients *recipients);

/* True if a recipient may have brands that recipients_brands leaves out. */
bool recipients_differ(const struct recipients *recipients);

void recipients_free(struct recipients *recipients);

#endif
