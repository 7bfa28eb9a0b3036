#include "dns/resolver.h"

#include <signal.h>
#include <stdlib.h>

#include "base/clock.h"
#include "dns/queries.h"

struct dns_resolver {
    struct dns_options options;
    pthread_t thread;

    pthread_mutex_t lock; /* guards all below */
    struct queries queries;
    struct dns_share user_share; /* for the names that belong to no message */
    bool is_woken;               /* The thread will dispatch again without another wake-up. */
    unsigned holders;
};

static void on_answer(void *query, const struct dns_answer *answer)
{
    struct dns_resolver *resolver = query_resolver(query);
    pthread_mutex_lock(&resolver->lock);
    query_answered(query, answer, clock_now());
    pthread_mutex_unlock(&resolver->lock);
}

static void *run(void *context)
{
    struct dns_resolver *resolver = context;
    for (;;) {
        pthread_mutex_lock(&resolver->lock);
        resolver->is_woken = false;
        bool is_closing = resolver->holders == 0;
        int64_t next_dispatch = queries_dispatch(&resolver->queries, clock_now());
        pthread_mutex_unlock(&resolver->lock);
        if (is_closing)
            return NULL;
        channel_poll(resolver->queries.channel, next_dispatch);
    }
}

/* Call with the lock held. */
static void wake_thread(struct dns_resolver *resolver)
{
    if (!resolver->is_woken)
        channel_wake(resolver->queries.channel);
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
    queries_free(&resolver->queries);
    channel_close(resolver->queries.channel);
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
        .queries = {.resolver = resolver,
                    .timeout = options->timeout,
                    .cache = {.capacity = options->cache_size}},
        .user_share = {.is_unlimited = true},
        .holders = 1,
    };
    pthread_mutex_init(&resolver->lock, NULL);
    resolver->queries.channel = channel_open(&resolver->options, on_answer, error);
    if (resolver->queries.channel && start_thread(resolver, error))
        return resolver;
    free_resolver(resolver);
    return NULL;
}

struct dns_resolver *dns_resolver_open(const struct dns_options *options,
                                       struct dns_resolver *previous, struct error *error)
{
    struct dns_options complete = *options;
    if (complete.servers.count == 0 &&
        !name_servers_read_file(&complete.servers, "/etc/resolv.conf", error))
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
    resolver->queries.observer = observer;
}

struct dns_usage dns_resolver_usage(struct dns_resolver *resolver)
{
    pthread_mutex_lock(&resolver->lock);
    struct dns_usage usage = {
        .in_flight = resolver->queries.in_flight,
        .cache_entries = resolver->queries.cache.table.count,
        .cache_bytes = cache_bytes(&resolver->queries.cache),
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
    enum dns_source source = queries_join(&resolver->queries, lookup, share, question);
    if (!lookup->answer)
        wake_thread(resolver);
    pthread_mutex_unlock(&resolver->lock);

    const struct dns_observer *observer = resolver->queries.observer;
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
        answer = dns_failure(lookup_is_in_flight(lookup) ? DNS_TIMEOUT : DNS_OVERLOAD);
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
            queries_leave(&resolver->queries, lookup, clock_now());
        wake_thread(resolver);
        pthread_mutex_unlock(&resolver->lock);
    }
    dns_answer_free(lookup->answer);
    free(lookup);
}
