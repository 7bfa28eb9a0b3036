#include "dns/queries.h"

#include <assert.h>
#include <stdlib.h>

#include "base/clock.h"
#include "names/placement.h"

/* A query that has lost its last slot goes on this long, since most answers come by then. */
#define GRACE (250 * MILLISECOND)

/* Answers are read between batches, or a burst would overflow a socket's buffer. */
enum { SEND_BATCH = 32 };

/* A key is the type in one byte, then the name. This bit in the type stands for FOR_SALE_PREFIX. */
enum { KEY_HAS_PREFIX = 0x80, KEY_SIZE = 1 + HOST_SIZE };

struct query {
    struct table_entry entry;
    struct queries *queries;
    struct dlist lookups;
    struct dns_lookup *holder; /* the one lookup that has a slot for this query, or NULL */
    struct exchange *exchange; /* NULL unless it is in flight */
    struct dlist_node in_abandoned;
    int64_t started; /* when it was sent, or first wanted if it has not been sent */
    int64_t abandoned;
    enum dns_type type;
    char name[]; /* followed by the key */
};

static struct dns_lookup *lookup_at(struct dlist_node *in_query)
{
    return DLIST_ITEM(in_query, struct dns_lookup, in_query);
}

static void report(const struct queries *queries, const char *name, enum dns_outcome outcome,
                   int64_t started)
{
    const struct dns_observer *observer = queries->observer;
    if (observer)
        observer->answered(name, outcome, started);
}

static struct span make_key(char bytes[KEY_SIZE], struct span name, enum dns_type type)
{
    bytes[0] = (char)(span_take(&name, FOR_SALE_PREFIX) ? type | KEY_HAS_PREFIX : type);
    memcpy(bytes + 1, name.ptr, name.len);
    return span_make(bytes, 1 + name.len);
}

static struct query *add_query(struct queries *queries, struct span key, struct span name,
                               enum dns_type type, int64_t now)
{
    struct query *query = malloc(sizeof *query + name.len + 1 + key.len);
    if (!query)
        return NULL;
    *query = (struct query){.queries = queries, .started = now, .type = type};
    span_copy(name, query->name, name.len + 1);
    key.ptr = memcpy(query->name + name.len + 1, key.ptr, key.len);
    if (table_add(&queries->by_key, &query->entry, key))
        return query;
    free(query);
    return NULL;
}

static void free_if_unused(struct queries *queries, struct query *query)
{
    if (query->lookups.first || query->exchange)
        return;
    table_remove(&queries->by_key, &query->entry);
    free(query);
}

enum dns_source queries_join(struct queries *queries, struct dns_lookup *lookup,
                             struct dns_share *share, const struct dns_question *question)
{
    char name_bytes[HOST_SIZE], key_bytes[KEY_SIZE];
    const char *end = stpcpy(stpcpy(name_bytes, question->prefix), question->name);
    struct span name = span_make(name_bytes, (size_t)(end - name_bytes));
    struct span key = make_key(key_bytes, name, question->type);
    int64_t now = clock_now();
    const struct dns_answer *cached = cache_find(&queries->cache, key, now);
    if (cached) {
        lookup->answer = dns_answer_hold(cached);
        return DNS_FROM_CACHE;
    }
    struct query *query = table_find(&queries->by_key, key);
    enum dns_source source = query ? DNS_FROM_SHARED_QUERY : DNS_FROM_NETWORK;
    if (!query)
        query = add_query(queries, key, name, question->type, now);
    if (!query || !claim_start(&queries->shares, &lookup->claim, share, question->zone,
                               question->is_sender)) {
        if (query)
            free_if_unused(queries, query);
        report(queries, name_bytes, DNS_NO_MEMORY, now);
        lookup->answer = dns_failure(DNS_NO_MEMORY);
        return source;
    }
    lookup->query = query;
    dlist_append(&query->lookups, &lookup->in_query);
    if (!query->holder)
        claim_wait(&queries->shares, &lookup->claim);
    return source;
}

/* One slot serves the whole query, so its other lookups stop waiting for theirs. */
static void set_holder(struct queries *queries, struct query *query, struct dns_lookup *holder)
{
    assert(!query->holder);
    query->holder = holder;
    if (query->exchange)
        dlist_remove(&queries->abandoned, &query->in_abandoned);
    for (struct dlist_node *node = query->lookups.first; node; node = node->next)
        if (lookup_at(node) != holder)
            claim_rest(&queries->shares, &lookup_at(node)->claim);
}

/* The query stays in flight for now, so that another of its lookups can take it over. */
static void abandon(struct queries *queries, struct query *query, int64_t now)
{
    assert(query->holder && query->exchange);
    query->holder = NULL;
    query->abandoned = now;
    dlist_append(&queries->abandoned, &query->in_abandoned);
    for (struct dlist_node *node = query->lookups.first; node; node = node->next)
        claim_wait(&queries->shares, &lookup_at(node)->claim);
}

void queries_leave(struct queries *queries, struct dns_lookup *lookup, int64_t now)
{
    struct query *query = lookup->query;
    dlist_remove(&query->lookups, &lookup->in_query);
    claim_end(&queries->shares, &lookup->claim, false);
    if (query->holder == lookup)
        abandon(queries, query, now);
    else if (!query->exchange && !query->lookups.first && now - query->started >= queries->timeout)
        report(queries, query->name, DNS_OVERLOAD, query->started);
    free_if_unused(queries, query);
}

bool lookup_is_in_flight(const struct dns_lookup *lookup)
{
    return lookup->query->exchange != NULL;
}

/* Takes over the answer, hands it to all the lookups and frees the query. */
static void settle(struct queries *queries, struct query *query, const struct dns_answer *answer,
                   int64_t now)
{
    report(queries, query->name, answer->outcome, query->started);
    cache_store(&queries->cache, query->entry.key, answer, now);
    while (query->lookups.first) {
        struct dns_lookup *lookup = lookup_at(query->lookups.first);
        dlist_remove(&query->lookups, &lookup->in_query);
        claim_end(&queries->shares, &lookup->claim, answer->outcome != DNS_TIMEOUT);
        if (lookup->waiter)
            pthread_cond_signal(lookup->waiter);
        lookup->answer = dns_answer_hold(answer); /* From here on its caller may free it. */
    }
    dns_answer_free(answer);
    free_if_unused(queries, query);
}

static void forget_exchange(struct queries *queries, struct query *query)
{
    if (!query->holder)
        dlist_remove(&queries->abandoned, &query->in_abandoned);
    query->exchange = NULL;
    queries->in_flight--;
}

struct dns_resolver *query_resolver(const struct query *query)
{
    return query->queries->resolver;
}

void query_answered(struct query *query, const struct dns_answer *answer, int64_t now)
{
    forget_exchange(query->queries, query);
    settle(query->queries, query, answer, now);
}

static struct query *oldest_abandoned(const struct queries *queries)
{
    struct dlist_node *node = queries->abandoned.first;
    return node ? DLIST_ITEM(node, struct query, in_abandoned) : NULL;
}

/* A query that had its full time has failed. One that was cut short says nothing of its name. */
static void drop_oldest_abandoned(struct queries *queries, int64_t now)
{
    struct query *query = oldest_abandoned(queries);
    assert(query);
    channel_cancel(queries->channel, query->exchange);
    forget_exchange(queries, query);
    if (now - query->started >= queries->timeout)
        settle(queries, query, dns_failure(DNS_TIMEOUT), now);
    else
        free_if_unused(queries, query);
}

static void send_query(struct queries *queries, struct query *query, int64_t now)
{
    if (queries->in_flight == MAX_QUERIES_IN_FLIGHT)
        drop_oldest_abandoned(queries, now);
    query->started = now;
    query->exchange = channel_ask(queries->channel, query->name, query->type, query);
    if (query->exchange)
        queries->in_flight++;
    else
        settle(queries, query, dns_failure(DNS_NO_MEMORY), now);
}

/* Gives out one slot. Returns false if no lookup can have one. */
static bool grant_slot(struct queries *queries, int64_t now)
{
    struct claim *displaced = NULL;
    struct claim *granted = shares_grant(&queries->shares, &displaced);
    if (!granted)
        return false;
    if (displaced)
        abandon(queries, DLIST_ITEM(displaced, struct dns_lookup, claim)->query, now);
    struct dns_lookup *lookup = DLIST_ITEM(granted, struct dns_lookup, claim);
    set_holder(queries, lookup->query, lookup);
    if (!lookup->query->exchange)
        send_query(queries, lookup->query, now);
    return true;
}

int64_t queries_dispatch(struct queries *queries, int64_t now)
{
    while (queries->abandoned.first && oldest_abandoned(queries)->abandoned + GRACE <= now)
        drop_oldest_abandoned(queries, now);
    size_t granted = 0;
    while (granted < SEND_BATCH && grant_slot(queries, now))
        granted++;
    if (granted == SEND_BATCH)
        return now;
    return queries->abandoned.first ? oldest_abandoned(queries)->abandoned + GRACE : INT64_MAX;
}

void queries_free(struct queries *queries)
{
    queries->observer = NULL;
    while (queries->abandoned.first)
        drop_oldest_abandoned(queries, clock_now());
    assert(queries->by_key.count == 0);
    table_free(&queries->by_key);
    shares_free(&queries->shares);
    cache_free(&queries->cache);
}
