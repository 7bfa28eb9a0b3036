#include "milter/observe/metrics.h"

#include <stdatomic.h>

#include "base/clock.h"
#include "milter/active_engine.h"
#include "milter/observe/dns_health.h"
#include "milter/traffic.h"

static const double bucket_limits[] = {0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5};

struct histogram {
    atomic_ullong buckets[COUNT_OF(bucket_limits) + 1];
    atomic_ullong microseconds;
};

static atomic_ullong counters[COUNTER_COUNT];
static atomic_ullong by_status[STATUS_COUNT];
static atomic_ullong by_flag[FLAG_COUNT], by_limit[LIMIT_COUNT], by_unread[UNREAD_COUNT];
static atomic_ullong by_source[DNS_SOURCE_COUNT], by_outcome[DNS_OUTCOME_COUNT];
static atomic_ullong by_job_outcome[SANDBOX_OUTCOMES];
static struct histogram message_times, dns_times;

static void observe(struct histogram *histogram, int64_t duration)
{
    size_t bucket = 0;
    while (bucket < COUNT_OF(bucket_limits) && (double)duration > bucket_limits[bucket] * SECOND)
        bucket++;
    histogram->buckets[bucket]++;
    histogram->microseconds += (unsigned long long)duration;
}

static void count_bits(atomic_ullong *counts, unsigned set)
{
    for (; set; set >>= 1, counts++)
        if (set & 1)
            ++*counts;
}

void metrics_count(enum counter counter, size_t amount)
{
    counters[counter] += amount;
}

void metrics_message(const struct result *result, int64_t duration)
{
    by_status[result->status]++;
    count_bits(by_flag, result->flags);
    count_bits(by_limit, result->limits);
    count_bits(by_unread, result->unread);
    if (result->lookalike_count)
        counters[UNLISTED_LOOKALIKES]++;
    observe(&message_times, duration);
}

void metrics_question(enum dns_source source)
{
    by_source[source]++;
}

void metrics_answer(enum dns_outcome outcome, int64_t duration)
{
    by_outcome[outcome]++;
    observe(&dns_times, duration);
}

void metrics_sandbox_job(enum sandbox_outcome outcome)
{
    counters[SANDBOX_JOBS]++;
    by_job_outcome[outcome]++;
}

/* A metric that is being printed. */
struct family {
    struct buffer *out;
    const char *name;
};

static struct family begin(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_printf(out, "# HELP forsale_%s %s\n# TYPE forsale_%s %s\n", name, help, name, type);
    return (struct family){out, name};
}

static void print_value(struct family family, unsigned long long value)
{
    buffer_printf(family.out, "forsale_%s %llu\n", family.name, value);
}

static void print_labelled(struct family family, const char *label, const char *text,
                           unsigned long long value)
{
    buffer_printf(family.out, "forsale_%s{%s=\"%s\"} %llu\n", family.name, label, text, value);
}

static void print_each(struct family family, const char *label, const char *const *texts,
                       const atomic_ullong *values)
{
    for (size_t i = 0; texts[i]; i++)
        print_labelled(family, label, texts[i], values[i]);
}

static void print_histogram(struct family family, const struct histogram *histogram)
{
    unsigned long long total = 0;
    for (size_t i = 0; i < COUNT_OF(bucket_limits); i++) {
        total += histogram->buckets[i];
        buffer_printf(family.out, "forsale_%s_bucket{le=\"%g\"} %llu\n", family.name,
                      bucket_limits[i], total);
    }
    total += histogram->buckets[COUNT_OF(bucket_limits)];
    buffer_printf(family.out, "forsale_%s_bucket{le=\"+Inf\"} %llu\n", family.name, total);
    buffer_printf(family.out, "forsale_%s_sum %.6f\n", family.name,
                  (double)histogram->microseconds / SECOND);
    buffer_printf(family.out, "forsale_%s_count %llu\n", family.name, total);
}

static void print_messages(struct buffer *out)
{
    struct family messages = begin(out, "messages_total", "counter", "Messages by status.");
    for (enum status status = STATUS_NO; status < STATUS_COUNT; status++)
        print_labelled(messages, "status", status_name(status), by_status[status]);
    print_labelled(messages, "status", "skipped", counters[SKIPPED_MESSAGES]);
    print_each(begin(out, "flags_total", "counter", "Messages that raised a flag."), "flag",
               flag_names, by_flag);
    print_each(begin(out, "limits_total", "counter", "Messages that hit a limit."), "limit",
               limit_names, by_limit);
    print_each(begin(out, "unread_total", "counter", "Messages with a part that was not read."),
               "kind", unread_names, by_unread);
    print_histogram(begin(out, "message_duration_seconds", "histogram",
                          "Time from the end of a message to the reply."),
                    &message_times);
    print_value(begin(out, "messages_in_progress", "gauge", "Messages begun and not ended."),
                traffic_in_progress());
    print_value(begin(out, "messages_waiting", "gauge", "Messages that wait for DNS."),
                traffic.waiting);
}

static void print_dns(struct buffer *out)
{
    static const char *const sources[] = {"hit", "shared", "miss", NULL};
    struct engine *engine = active_engine_hold();
    struct dns_usage usage = dns_resolver_usage(engine->resolver);
    engine_release(engine);
    struct family lookups = begin(out, "lookups_total", "counter", "DNS queries by result.");
    for (enum dns_outcome outcome = DNS_RECORDS; outcome < DNS_OUTCOME_COUNT; outcome++)
        print_labelled(lookups, "result", dns_outcome_name(outcome), by_outcome[outcome]);
    print_histogram(begin(out, "dns_duration_seconds", "histogram", "Time that DNS queries took."),
                    &dns_times);
    print_value(begin(out, "dns_in_flight", "gauge", "DNS queries in flight."), usage.in_flight);
    print_value(begin(out, "resolver_up", "gauge", "0 while DNS queries keep failing."),
                dns_is_up());
    print_each(begin(out, "cache_requests_total", "counter", "Names asked of the cache."), "result",
               sources, by_source);
    print_value(begin(out, "cache_entries", "gauge", "Answers in the cache."), usage.cache_entries);
    print_value(begin(out, "cache_bytes", "gauge", "Memory that the cache holds."),
                usage.cache_bytes);
}

static void print_sandbox_failures(struct buffer *out)
{
    struct family failures =
        begin(out, "sandbox_failures_total", "counter", "Sandbox jobs that failed.");
    for (enum sandbox_outcome outcome = SANDBOX_CRASHED; outcome < SANDBOX_OUTCOMES; outcome++)
        print_labelled(failures, "reason", sandbox_outcome_name(outcome), by_job_outcome[outcome]);
}

void metrics_print(struct buffer *out)
{
    static const char *const descriptions[][2] = {
        [AUDIT_LINES_LOST] = {"audit_lines_lost_total", "Audit lines that were not written."},
        [LOG_LINES_LOST] = {"log_lines_lost_total", "Log lines that were dropped."},
        [FORGED_HEADERS] = {"forged_headers_total", "Incoming X-For-Sale headers removed."},
        [UNLISTED_LOOKALIKES] = {"unlisted_lookalikes_total",
                                 "Messages with a lookalike that is not for sale."},
        [MESSAGES_OVER_BOUND] = {"messages_over_bound_total",
                                 "Messages that did not wait for DNS, as too many did already."},
        [SANDBOX_JOBS] = {"sandbox_jobs_total", "Jobs given to the sandbox."},
        [SANDBOX_RESTARTS] = {"sandbox_restarts_total",
                              "Helpers that died or hung, and were replaced."},
        [RELOADS] = {"reloads_total", "Reloads that took effect."},
        [FAILED_RELOADS] = {"reload_failures_total", "Reloads that kept the old settings."},
    };
    print_labelled(begin(out, "build_info", "gauge", "The running version."), "version",
                   FORSALE_VERSION, 1);
    print_messages(out);
    print_dns(out);
    print_sandbox_failures(out);
    for (size_t i = 0; i < COUNT_OF(descriptions); i++)
        print_value(begin(out, descriptions[i][0], "counter", descriptions[i][1]), counters[i]);
}
