/*
 * A lookup is one caller's interest in a name. If the cache has no answer, it joins the one query
 * for that name. The query is sent once any of its lookups gets a slot (dns/shares.h).
 */
#include "dns/resolver.h"

#include <assert.h>
#include <signal.h>
#include <stdlib.h>

#include "base/clock.h"
#include "dns/addresses.h"
#include "dns/cache.h"
#include "dns/channel.h"
#include "names/placement.h"

/* Answers are read between bursts of this many queries, or they would overflow a socket. */
enum { SEND_BURST = 32 };

/* A key is the type in one byte, then the name. This bit in the type stands for FOR_SALE_PREFIX. */
enum { KEY_HAS_PREFIX = 0x80, KEY_SIZE = 1 + HOST_SIZE };

struct dns_resolver {
    struct dns_options options;
    pthread_t thread;
    struct channel *channel;
    const struct dns_observer *_Atomic observer;

    pthread_mutex_t lock; /* guards all below, and the queries */
    struct dns_cache cache;
    struct shares shares;
    struct dns_share user_share; /* for the names that belong to no message */
    struct table queries;
    size_t in_flight;
    bool is_woken; /* The thread will grant slots again without another wake-up. */
    unsigned holders;
};

struct query {
    struct table_entry entry;
    struct dns_resolver *resolver;
    struct dlist lookups;
    struct dns_lookup *holder; /* the one lookup that has a slot for this query, or NULL */
    bool is_in_flight;
    int64_t started; /* when it was sent, or first wanted if it has not been sent */
    enum dns_type type;
    char name[]; /* followed by the key */
};

struct dns_lookup {
    struct claim claim;
    struct dlist_node in_query;
    struct dns_resolver *resolver;
    struct query *query;
    pthread_cond_t *waiter; /* signalled when the answer is set */
    /* Once this is set, the lookup belongs to its caller alone, who needs no lock for it. */
    const struct dns_answer *_Atomic answer;
};

static struct dns_lookup *lookup_at(struct dlist_node *in_query)
{
    return DLIST_ITEM(in_query, struct dns_lookup, in_query);
}

static void report(const struct dns_resolver *resolver, const char *name, enum dns_outcome outcome,
                   int64_t started)
{
    const struct dns_observer *observer = resolver->observer;
    if (observer)
        observer->answered(name, outcome, started);
}

static struct span make_key(char bytes[KEY_SIZE], struct span name, enum dns_type type)
{
    bytes[0] = (char)(span_take(&name, FOR_SALE_PREFIX) ? type | KEY_HAS_PREFIX : type);
    memcpy(bytes + 1, name.ptr, name.len);
    return span_make(bytes, 1 + name.len);
}

static struct query *add_query(struct dns_resolver *resolver, struct span key, struct span name,
                               enum dns_type type, int64_t now)
{
    struct query *query = malloc(sizeof *query + name.len + 1 + key.len);
    if (!query)
        return NULL;
    *query = (struct query){.resolver = resolver, .started = now, .type = type};
    span_copy(name, query->name, name.len + 1);
    key.ptr = memcpy(query->name + name.len + 1, key.ptr, key.len);
    if (table_add(&resolver->queries, &query->entry, key))
        return query;
    free(query);
    return NULL;
}

static void free_if_unused(struct query *query)
{
    if (!query || query->lookups.first || query->is_in_flight)
        return;
    table_remove(&query->resolver->queries, &query->entry);
    free(query);
}

/* Answers a new lookup from the cache, or makes it wait. Returns where the answer comes from. */
static enum dns_source join(struct dns_lookup *lookup, struct dns_share *share,
                            const struct dns_question *question)
{
    struct dns_resolver *resolver = lookup->resolver;
    char name_bytes[HOST_SIZE], key_bytes[KEY_SIZE];
    const char *end = stpcpy(stpcpy(name_bytes, question->prefix), question->name);
    struct span name = span_make(name_bytes, (size_t)(end - name_bytes));
    struct span key = make_key(key_bytes, name, question->type);
    int64_t now = clock_now();
    const struct dns_answer *cached = cache_find(&resolver->cache, key, now);
    if (cached) {
        lookup->answer = dns_answer_hold(cached);
        return DNS_FROM_CACHE;
    }
    struct query *query = table_find(&resolver->queries, key);
    enum dns_source source = query ? DNS_FROM_SHARED_QUERY : DNS_FROM_NETWORK;
    if (!query)
        query = add_query(resolver, key, name, question->type, now);
    if (!query || !claim_start(&resolver->shares, &lookup->claim, share, question->zone,
                               question->is_sender)) {
        free_if_unused(query);
        report(resolver, name_bytes, DNS_NO_MEMORY, now);
        lookup->answer = dns_failure(DNS_NO_MEMORY);
        return source;
    }
    lookup->query = query;
    dlist_append(&query->lookups, &lookup->in_query);
    if (!query->holder)
        claim_wait(&resolver->shares, &lookup->claim);
    return source;
}

/* One slot serves the whole query, so its other lookups wait for one only while it has none. */
static void set_holder(struct query *query, struct dns_lookup *holder)
{
    query->holder = holder;
    for (struct dlist_node *node = query->lookups.first; node; node = node->next) {
        if (!holder)
            claim_wait(&query->resolver->shares, &lookup_at(node)->claim);
        else if (lookup_at(node) != holder)
            claim_rest(&query->resolver->shares, &lookup_at(node)->claim);
    }
}

/* Withdraws a lookup that has no answer yet. */
static void leave(struct dns_lookup *lookup)
{
    struct query *query = lookup->query;
    dlist_remove(&query->lookups, &lookup->in_query);
    claim_end(&lookup->resolver->shares, &lookup->claim, false);
    if (query->holder == lookup)
        set_holder(query, NULL);
    else if (!query->is_in_flight && !query->lookups.first &&
             clock_now() - query->started >= lookup->resolver->options.timeout)
        report(lookup->resolver, query->name, DNS_OVERLOAD, query->started);
    free_if_unused(query);
}

/* Takes over the answer, hands it to all the lookups and frees the query. */
static void settle(struct query *query, const struct dns_answer *answer)
{
    report(query->resolver, query->name, answer->outcome, query->started);
    cache_store(&query->resolver->cache, query->entry.key, answer, clock_now());
    while (query->lookups.first) {
        struct dns_lookup *lookup = lookup_at(query->lookups.first);
        dlist_remove(&query->lookups, &lookup->in_query);
        claim_end(&query->resolver->shares, &lookup->claim, answer->outcome != DNS_TIMEOUT);
        if (lookup->waiter)
            pthread_cond_signal(lookup->waiter);
        lookup->answer = dns_answer_hold(answer); /* From here on its caller may free it. */
    }
    dns_answer_free(answer);
    free_if_unused(query);
}

static void send_query(struct query *query)
{
    query->is_in_flight = channel_ask(query->resolver->channel, query->name, query->type, query);
    if (query->is_in_flight)
        query->resolver->in_flight++;
    else
        settle(query, dns_failure(DNS_NO_MEMORY));
}

static void on_answer(void *context, const struct dns_answer *answer)
{
    struct query *query = context;
    struct dns_resolver *resolver = query->resolver;
    pthread_mutex_lock(&resolver->lock);
    query->is_in_flight = false;
    resolver->in_flight--;
    if (answer)
        settle(query, answer);
    else if (query->holder)
        send_query(query);
    else
        free_if_unused(query);
    pthread_mutex_unlock(&resolver->lock);
}

/* Gives out one slot. Returns false if no lookup can have one. */
static bool grant_slot(struct dns_resolver *resolver)
{
    struct claim *displaced = NULL;
    struct claim *granted = shares_grant(&resolver->shares, &displaced);
    if (!granted)
        return false;
    if (displaced)
        set_holder(DLIST_ITEM(displaced, struct dns_lookup, claim)->query, NULL);
    struct dns_lookup *lookup = DLIST_ITEM(granted, struct dns_lookup, claim);
    assert(!lookup->query->holder);
    set_holder(lookup->query, lookup);
    if (!lookup->query->is_in_flight) {
        lookup->query->started = clock_now();
        send_query(lookup->query);
    }
    return true;
}

static void *run(void *context)
{
    struct dns_resolver *resolver = context;
    for (;;) {
        pthread_mutex_lock(&resolver->lock);
        resolver->is_woken = false;
        bool is_closing = resolver->holders == 0;
        size_t granted = 0;
        while (granted < SEND_BURST && grant_slot(resolver))
            granted++;
        pthread_mutex_unlock(&resolver->lock);
        if (is_closing)
            return NULL;
        channel_poll(resolver->channel, granted < SEND_BURST);
    }
}

/* Call with the lock held. */
static void wake_thread(struct dns_resolver *resolver)
{
    if (!resolver->is_woken)
        channel_wake(resolver->channel);
    resolver->is_woken = true;
}

/* The thread blocks all signals, which belong to the program that uses the library. */
static bool start_thread(struct dns_resolver *resolver, struct error *error)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int status = pthread_create(&resolver->thread, NULL, run, resolver);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return status == 0 || error_set(error, "cannot start the DNS thread: %s", strerror(status));
}

static bool same_options(const struct dns_options *a, const struct dns_options *b)
{
    return a->timeout == b->timeout && a->trust_ad == b->trust_ad &&
           a->cache_size == b->cache_size && name_servers_equal(&a->servers, &b->servers);
}

static void free_resolver(struct dns_resolver *resolver)
{
    channel_close(resolver->channel);
    assert(resolver->queries.count == 0);
    table_free(&resolver->queries);
    shares_free(&resolver->shares);
    cache_free(&resolver->cache);
    pthread_mutex_destroy(&resolver->lock);
    free(resolver);
}

static struct dns_resolver *start_resolver(const struct dns_options *options, struct error *error)
{
    struct dns_resolver *resolver = malloc(sizeof *resolver);
    if (!resolver) {
        error_set(error, "out of memory");
        return NULL;
    }
    *resolver = (struct dns_resolver){
        .options = *options,
        .cache = {.capacity = options->cache_size},
        .user_share = {.is_unlimited = true},
        .holders = 1,
    };
    pthread_mutex_init(&resolver->lock, NULL);
    resolver->channel = channel_open(&resolver->options, on_answer, error);
    if (resolver->channel && start_thread(resolver, error))
        return resolver;
    free_resolver(resolver);
    return NULL;
}

struct dns_resolver *dns_resolver_open(const struct dns_options *options,
                                       struct dns_resolver *previous, struct error *error)
{
    struct dns_options complete = *options;
    if (complete.servers.count == 0 && !addresses_of_system(&complete.servers, error))
        return NULL;
    if (!previous || !same_options(&previous->options, &complete))
        return start_resolver(&complete, error);
    pthread_mutex_lock(&previous->lock);
    previous->holders++;
    pthread_mutex_unlock(&previous->lock);
    return previous;
}

void dns_resolver_close(struct dns_resolver *resolver)
{
    if (!resolver)
        return;
    pthread_mutex_lock(&resolver->lock);
    bool is_last = --resolver->holders == 0;
    if (is_last)
        wake_thread(resolver);
    pthread_mutex_unlock(&resolver->lock);
    if (!is_last)
        return;
    pthread_join(resolver->thread, NULL);
    free_resolver(resolver);
}

void dns_resolver_observe(struct dns_resolver *resolver, const struct dns_observer *observer)
{
    resolver->observer = observer;
}

struct dns_usage dns_resolver_usage(struct dns_resolver *resolver)
{
    pthread_mutex_lock(&resolver->lock);
    struct dns_usage usage = {
        .in_flight = resolver->in_flight,
        .cache_entries = resolver->cache.table.count,
        .cache_bytes = cache_bytes(&resolver->cache),
    };
    pthread_mutex_unlock(&resolver->lock);
    return usage;
}

struct dns_lookup *dns_ask_for(struct dns_resolver *resolver, struct dns_share *share,
                               const struct dns_question *question)
{
    if (strlen(question->prefix) + strlen(question->name) > HOST_MAX)
        return NULL;
    struct dns_lookup *lookup = malloc(sizeof *lookup);
    if (!lookup)
        return NULL;
    *lookup = (struct dns_lookup){.resolver = resolver};
    pthread_mutex_lock(&resolver->lock);
    enum dns_source source = join(lookup, share, question);
    if (!lookup->answer)
        wake_thread(resolver);
    pthread_mutex_unlock(&resolver->lock);

    const struct dns_observer *observer = resolver->observer;
    if (observer)
        observer->asked(source);
    return lookup;
}

struct dns_lookup *dns_ask(struct dns_resolver *resolver, const char *prefix, const char *name,
                           enum dns_type type)
{
    return dns_ask_for(resolver, &resolver->user_share,
                       &(struct dns_question){.prefix = prefix, .name = name, .type = type});
}

const struct dns_answer *dns_peek(const struct dns_lookup *lookup)
{
    return lookup ? lookup->answer : dns_failure(DNS_NO_MEMORY);
}

const struct dns_answer *dns_wait(struct dns_lookup *lookup, int64_t deadline)
{
    const struct dns_answer *answer = dns_peek(lookup);
    if (answer)
        return answer;
    pthread_mutex_t *lock = &lookup->resolver->lock;
    pthread_cond_t answered;
    clock_condition_init(&answered);
    pthread_mutex_lock(lock);
    lookup->waiter = &answered;
    while (!lookup->answer && clock_wait(&answered, lock, deadline))
        continue;
    lookup->waiter = NULL;
    answer = lookup->answer;
    if (!answer)
        answer = dns_failure(lookup->query->is_in_flight ? DNS_TIMEOUT : DNS_OVERLOAD);
    pthread_mutex_unlock(lock);
    pthread_cond_destroy(&answered);
    return answer;
}

void dns_release(struct dns_lookup *lookup)
{
    if (!lookup)
        return;
    if (!lookup->answer) {
        struct dns_resolver *resolver = lookup->resolver;
        pthread_mutex_lock(&resolver->lock);
        if (!lookup->answer)
            leave(lookup);
        wake_thread(resolver);
        pthread_mutex_unlock(&resolver->lock);
    }
    dns_answer_free(lookup->answer);
    free(lookup);
}
