/*
 * The resolver's bookkeeping. A lookup is one caller's interest in a name. If the cache has no
 * answer, it joins the one query for that name. The query is sent once any of its lookups gets a
 * slot (dns/shares.h), and is dropped soon after none has one.
 *
 * The caller holds the resolver's lock for every function. Only the resolver's thread may call
 * those that use the channel, as noted. When memory is short, a lookup ends with DNS_NO_MEMORY.
 */
#ifndef DNS_QUERIES_H
#define DNS_QUERIES_H

#include <pthread.h>

#include "dns/cache.h"
#include "dns/channel.h"
#include "dns/resolver.h"

struct dns_lookup {
    struct claim claim;
    struct dlist_node in_query;
    struct dns_resolver *resolver;
    struct query *query;
    pthread_cond_t *waiter; /* signalled when the answer is set */
    /* Once this is set, the lookup belongs to its caller alone, who needs no lock for it. */
    const struct dns_answer *_Atomic answer;
};

/* Start from {0}, with the first three members and the cache's capacity set. */
struct queries {
    struct dns_resolver *resolver;
    struct channel *channel;
    int64_t timeout;
    const struct dns_observer *_Atomic observer;
    struct dns_cache cache;
    struct shares shares;
    struct table by_key;
    struct dlist abandoned; /* in flight without a slot, the oldest first */
    size_t in_flight;
};

/* Answers a new lookup from the cache, or makes it wait. Returns where the answer comes from. */
enum dns_source queries_join(struct queries *queries, struct dns_lookup *lookup,
                             struct dns_share *share, const struct dns_question *question);

/* Withdraws a lookup that has no answer yet. */
void queries_leave(struct queries *queries, struct dns_lookup *lookup, int64_t now);

/* Whether the query of a lookup that has no answer yet is in flight, or still waits for a slot. */
bool lookup_is_in_flight(const struct dns_lookup *lookup);

/*
 * Hands some waiting queries to the channel and drops abandoned ones. Returns the time at which to
 * call it again, if nothing else happens before. For the resolver's thread only.
 */
int64_t queries_dispatch(struct queries *queries, int64_t now);

/* The channel calls back with a query as its context. This returns the query's resolver. */
struct dns_resolver *query_resolver(const struct query *query);

/* Takes over the channel's answer to a query, and passes it on. For the resolver's thread only. */
void query_answered(struct query *query, const struct dns_answer *answer, int64_t now);

/* Every lookup must have been answered or withdrawn, and the resolver's thread must have ended. */
void queries_free(struct queries *queries);

#endif
