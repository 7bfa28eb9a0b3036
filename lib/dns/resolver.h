/*
 * Asks DNS without blocking. One thread does all the network work. Callers on any thread share its
 * cache and its queries in flight, but each lookup is for one thread at a time.
 *
 * An answer that arrives within the time-out counts, and a bad answer fails its own name only.
 * Asking never fails outright: whatever goes wrong becomes one of the failures of dns/answer.h.
 */
#ifndef DNS_RESOLVER_H
#define DNS_RESOLVER_H

#include "base/error.h"
#include "dns/answer.h"
#include "dns/options.h"
#include "dns/shares.h"

struct dns_resolver;
struct dns_lookup;

/* Asks about `prefix` followed by `name`. All names are in lower case. */
struct dns_question {
    const char *prefix;
    const char *name;
    enum dns_type type;
    const char *zone; /* the registrable domain whose share of the slots it uses; may be NULL */
    bool is_sender;   /* Senders' names and their keys go first. */
};

enum dns_source { DNS_FROM_CACHE, DNS_FROM_SHARED_QUERY, DNS_FROM_NETWORK, DNS_SOURCE_COUNT };

/* Feeds the metrics. The functions run on any thread, must be quick and must not call back. */
struct dns_observer {
    void (*asked)(enum dns_source source);
    void (*answered)(const char *name, enum dns_outcome outcome, int64_t started);
};

struct dns_usage {
    size_t in_flight;
    size_t cache_entries;
    size_t cache_bytes;
};

/*
 * If `previous` is not NULL and has the same options, it is shared, and its cache with it. Returns
 * NULL on failure.
 */
struct dns_resolver *dns_resolver_open(const struct dns_options *options,
                                       struct dns_resolver *previous, struct error *error);

/* Release every lookup first. Allowed for NULL. */
void dns_resolver_close(struct dns_resolver *resolver);

/* `observer` must outlive the resolver. */
void dns_resolver_observe(struct dns_resolver *resolver, const struct dns_observer *observer);

struct dns_usage dns_resolver_usage(struct dns_resolver *resolver);

/*
 * Starts a lookup for a message, within that message's share (dns/shares.h). Returns NULL if the
 * name is too long or memory is short. The functions below take NULL as a lookup that has failed.
 */
struct dns_lookup *dns_ask_for(struct dns_resolver *resolver, struct dns_share *share,
                               const struct dns_question *question);

/* The same for a name that the user has given. No limit for a message or a zone applies. */
struct dns_lookup *dns_ask(struct dns_resolver *resolver, const char *prefix, const char *name,
                           enum dns_type type);

/* Returns the answer, or NULL if there is none yet. The answer lives until dns_release. */
const struct dns_answer *dns_peek(const struct dns_lookup *lookup);

/*
 * Waits for the answer until `deadline` (base/clock.h). After that it returns DNS_TIMEOUT, or
 * DNS_OVERLOAD if the query still had no slot. The lookup goes on either way.
 */
const struct dns_answer *dns_wait(struct dns_lookup *lookup, int64_t deadline);

/* Frees the lookup and its slot. A query that was sent goes on, and its answer is cached. */
void dns_release(struct dns_lookup *lookup);

#endif
