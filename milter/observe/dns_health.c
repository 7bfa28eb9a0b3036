#include "milter/observe/dns_health.h"

#include <stdatomic.h>

#include "base/clock.h"
#include "milter/observe/log.h"
#include "milter/observe/metrics.h"
#include "names/host.h"

/* A sender with two broken domains can feign an outage, and must not fill the log that way. */
#define WARNING_INTERVAL (60 * SECOND)

static atomic_bool is_down;

/* The lock is needed because a reload can leave two resolver threads running for a while. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int64_t last_success, next_warning;
static uint64_t failed_domain; /* the hash of the first domain to fail since last_success, or 0 */
static bool has_warned;

static uint64_t hash_of_last_two_labels(const char *name)
{
    while (host_parent(name) && host_parent(host_parent(name)))
        name = host_parent(name);
    return table_hash(span_of(name));
}

static void note_success(int64_t now)
{
    if (has_warned)
        log_info("the resolver answers again");
    last_success = now;
    failed_domain = 0;
    is_down = has_warned = false;
}

/* One domain can be broken by itself, so the resolver is blamed only once another fails too. */
static void note_failure(const char *name, enum dns_outcome outcome, int64_t now)
{
    uint64_t domain = hash_of_last_two_labels(name);
    if (!failed_domain)
        failed_domain = domain;
    if (domain != failed_domain)
        is_down = true;
    if (!is_down || has_warned || now < next_warning)
        return;
    has_warned = true;
    next_warning = now + WARNING_INTERVAL;
    log_warning("the resolver seems to be down: %s; mail passes as unknown until it is back",
                dns_outcome_text(outcome));
}

static void on_answer(const char *name, enum dns_outcome outcome, int64_t started)
{
    int64_t now = clock_now();
    metrics_answer(outcome, now - started);
    pthread_mutex_lock(&lock);
    /* If another query succeeded while one failed, the fault lies with that one's domain. */
    if (outcome < DNS_TIMEOUT)
        note_success(now);
    else if (outcome < DNS_OVERLOAD && started > last_success)
        note_failure(name, outcome, now);
    pthread_mutex_unlock(&lock);
}

const struct dns_observer dns_health_observer = {metrics_question, on_answer};

bool dns_is_up(void)
{
    return !is_down;
}
