/*
 * Shares the slots for queries in flight fairly, so that a flood of names in silent zones cannot
 * hold up other mail. A message makes a claim for each name. A claim that gets no slot is not
 * refused: it waits its turn, and only a failed allocation makes one fail. The rules:
 *
 * - The message that holds the fewest slots is served first. If none is free, it takes one from
 *   the message that holds the most.
 * - One message holds MESSAGE_SLOTS at most.
 * - One zone holds ZONE_SLOTS at most, but a message that holds no slot at all always gets one.
 *   The resolver keeps working on queries that we have given up, so those still count against
 *   their zone, until any name in it is answered or no message wants one.
 * - Senders' names come first within their message, and have slots that other names cannot use.
 *
 * The caller does the locking.
 */
#ifndef DNS_SHARES_H
#define DNS_SHARES_H

#include "base/table.h"
#include "dns/list.h"

enum {
    MAX_QUERIES_IN_FLIGHT = 4096,
    SENDER_SLOTS = 512, /* the part of those that only senders' names can use */
    MESSAGE_SLOTS = 1024,
    /* With their retries, a zone's queries stay below the 1,000 that Unbound lets a client have. */
    ZONE_SLOTS = 256,
    ZONE_SENDER_SLOTS = 32, /* what senders' names can use beyond ZONE_SLOTS */
};

enum claim_state {
    CLAIM_WAITING, /* for its turn */
    CLAIM_PARKED,  /* until its zone has room */
    CLAIM_HOLDING,
    CLAIM_IDLE, /* It wants no slot for now. */
};

/* One message's claims. Start from {0}. It must outlive them, and needs no freeing. */
struct dns_share {
    struct dlist_node node;          /* among the shares that have claims */
    struct dlist claims[CLAIM_IDLE]; /* by state, with senders' names in front */
    size_t claim_count;
    size_t held;
    bool is_unlimited; /* MESSAGE_SLOTS does not apply. */
};

struct claim {
    struct dns_share *share;
    struct zone *zone; /* NULL if no zone's limit applies */
    struct dlist_node in_share;
    struct dlist_node in_zone; /* only while it is parked */
    enum claim_state state;
    bool is_sender;
};

/* Start from {0}. */
struct shares {
    struct dlist members;
    struct table zones;
    size_t held;
};

/* Starts an idle claim. `zone` may be NULL. Returns false when out of memory. */
bool claim_start(struct shares *shares, struct claim *claim, struct dns_share *share,
                 const char *zone, bool is_sender);

/* Makes an idle claim wait for a slot. */
void claim_wait(struct shares *shares, struct claim *claim);

/* Makes a claim idle, which frees its slot if it has one. */
void claim_rest(struct shares *shares, struct claim *claim);

/* `was_answered` is false if the query timed out or the message stopped waiting for it. */
void claim_end(struct shares *shares, struct claim *claim, bool was_answered);

/*
 * Gives a slot to the claim whose turn it is and returns that claim, or NULL if none can have one.
 * `*displaced` is the claim that lost the slot and is now idle, or NULL if the slot was free.
 */
struct claim *shares_grant(struct shares *shares, struct claim **displaced);

/* Every claim must have ended. */
void shares_free(struct shares *shares);

#endif
