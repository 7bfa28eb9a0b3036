#include "dns/shares.h"

#include <assert.h>
#include <stdlib.h>

/* A registrable domain, for as long as there are claims on names in it. */
struct zone {
    struct table_entry entry;
    struct dlist parked;
    size_t claim_count;
    size_t held;
    size_t given_up; /* queries that ended without an answer since the zone's last answer */
    char name[];
};

static struct claim *claim_at(struct dlist_node *in_share)
{
    return DLIST_ITEM(in_share, struct claim, in_share);
}

static void enqueue(struct dlist *list, struct dlist_node *node, const struct claim *claim)
{
    if (claim->is_sender)
        dlist_prepend(list, node);
    else
        dlist_append(list, node);
}

static void leave_state(struct shares *shares, struct claim *claim)
{
    if (claim->state != CLAIM_IDLE)
        dlist_remove(&claim->share->claims[claim->state], &claim->in_share);
    assert(claim->zone || claim->state != CLAIM_PARKED);
    if (claim->state == CLAIM_PARKED)
        dlist_remove(&claim->zone->parked, &claim->in_zone);
    if (claim->state == CLAIM_HOLDING) {
        shares->held--;
        claim->share->held--;
        if (claim->zone)
            claim->zone->held--;
    }
}

static void set_state(struct shares *shares, struct claim *claim, enum claim_state state)
{
    leave_state(shares, claim);
    claim->state = state;
    if (state != CLAIM_IDLE)
        enqueue(&claim->share->claims[state], &claim->in_share, claim);
    if (state == CLAIM_PARKED)
        enqueue(&claim->zone->parked, &claim->in_zone, claim);
    if (state == CLAIM_HOLDING) {
        shares->held++;
        claim->share->held++;
        if (claim->zone)
            claim->zone->held++;
    }
    assert(shares->held <= MAX_QUERIES_IN_FLIGHT);
}

static bool zone_has_room(const struct claim *claim)
{
    return !claim->zone || claim->zone->held + claim->zone->given_up <
                               ZONE_SLOTS + (claim->is_sender ? ZONE_SENDER_SLOTS : 0U);
}

static bool has_free_slot(const struct shares *shares, const struct claim *claim)
{
    return shares->held < MAX_QUERIES_IN_FLIGHT - (claim->is_sender ? 0U : SENDER_SLOTS);
}

static struct zone *find_or_add_zone(struct shares *shares, struct span name)
{
    struct zone *zone = table_find(&shares->zones, name);
    if (zone)
        return zone;
    zone = calloc(1, sizeof *zone + name.len);
    if (!zone)
        return NULL;
    memcpy(zone->name, name.ptr, name.len);
    if (table_add(&shares->zones, &zone->entry, span_make(zone->name, name.len)))
        return zone;
    free(zone);
    return NULL;
}

bool claim_start(struct shares *shares, struct claim *claim, struct dns_share *share,
                 const char *zone, bool is_sender)
{
    *claim = (struct claim){.share = share, .state = CLAIM_IDLE, .is_sender = is_sender};
    if (zone) {
        claim->zone = find_or_add_zone(shares, span_of(zone));
        if (!claim->zone)
            return false;
        claim->zone->claim_count++;
    }
    if (share->claim_count++ == 0)
        dlist_append(&shares->members, &share->node);
    return true;
}

void claim_wait(struct shares *shares, struct claim *claim)
{
    assert(claim->state == CLAIM_IDLE);
    set_state(shares, claim, CLAIM_WAITING);
}

/* Lets the zone's first parked claim wait for its turn again. Returns false if it has to stay. */
static bool unpark(struct shares *shares, const struct zone *zone)
{
    struct claim *claim =
        zone->parked.first ? DLIST_ITEM(zone->parked.first, struct claim, in_zone) : NULL;
    if (!claim || !zone_has_room(claim))
        return false;
    set_state(shares, claim, CLAIM_WAITING);
    return true;
}

void claim_rest(struct shares *shares, struct claim *claim)
{
    set_state(shares, claim, CLAIM_IDLE);
    /* This may have made room in the zone, or left the message without any slot. */
    if (claim->zone)
        unpark(shares, claim->zone);
    const struct dns_share *share = claim->share;
    if (share->held == 0 && !share->claims[CLAIM_WAITING].first &&
        share->claims[CLAIM_PARKED].first)
        set_state(shares, claim_at(share->claims[CLAIM_PARKED].first), CLAIM_WAITING);
}

static void forgive_zone(struct shares *shares, struct zone *zone)
{
    size_t freed = zone->given_up;
    zone->given_up = 0;
    while (freed > 0 && unpark(shares, zone))
        freed--;
}

void claim_end(struct shares *shares, struct claim *claim, bool was_answered)
{
    if (claim->zone && was_answered)
        forgive_zone(shares, claim->zone);
    else if (claim->zone && claim->state == CLAIM_HOLDING)
        claim->zone->given_up++;
    claim_rest(shares, claim);
    if (--claim->share->claim_count == 0)
        dlist_remove(&shares->members, &claim->share->node);
    if (claim->zone && --claim->zone->claim_count == 0) {
        table_remove(&shares->zones, &claim->zone->entry);
        free(claim->zone);
    }
}

/* Returns the message's next claim that its own limit and the zone's allow, or NULL. */
static struct claim *next_claim_of(struct shares *shares, const struct dns_share *share)
{
    if (share->held >= MESSAGE_SLOTS && !share->is_unlimited)
        return NULL;
    while (share->claims[CLAIM_WAITING].first) {
        struct claim *claim = claim_at(share->claims[CLAIM_WAITING].first);
        if (share->held == 0 || zone_has_room(claim))
            return claim;
        set_state(shares, claim, CLAIM_PARKED);
    }
    return NULL;
}

struct claim *shares_grant(struct shares *shares, struct claim **displaced)
{
    struct claim *neediest = NULL, *neediest_that_fits = NULL;
    const struct dns_share *largest = NULL;
    for (struct dlist_node *node = shares->members.first; node; node = node->next) {
        const struct dns_share *share = DLIST_ITEM(node, struct dns_share, node);
        if (!largest || share->held > largest->held)
            largest = share;
        struct claim *claim = next_claim_of(shares, share);
        if (claim && (!neediest || share->held < neediest->share->held))
            neediest = claim;
        if (claim && has_free_slot(shares, claim) &&
            (!neediest_that_fits || share->held < neediest_that_fits->share->held))
            neediest_that_fits = claim;
    }
    struct claim *granted = neediest_that_fits;
    *displaced = NULL;
    /* With a gap of only one, the two messages would take the slot from each other for ever. */
    if (!granted && neediest && largest->held > neediest->share->held + 1) {
        granted = neediest;
        *displaced = claim_at(largest->claims[CLAIM_HOLDING].last);
        claim_rest(shares, *displaced);
    }
    if (granted)
        set_state(shares, granted, CLAIM_HOLDING);
    return granted;
}

void shares_free(struct shares *shares)
{
    assert(!shares->members.first && shares->zones.count == 0);
    table_free(&shares->zones);
}
