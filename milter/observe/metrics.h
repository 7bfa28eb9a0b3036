/*
 * Keeps the daemon's counters, and prints them in Prometheus's text format (docs/operation.md).
 * Counting cannot fail, and printing fails only as a buffer does. Thread-safe.
 */
#ifndef MILTER_OBSERVE_METRICS_H
#define MILTER_OBSERVE_METRICS_H

#include "check/result.h"
#include "dns/resolver.h"
#include "sandbox/sandbox.h"

enum counter {
    AUDIT_LINES_LOST,
    LOG_LINES_LOST,
    FORGED_HEADERS,
    UNLISTED_LOOKALIKES,
    MESSAGES_OVER_BOUND,
    SANDBOX_JOBS,
    SANDBOX_RESTARTS,
    RELOADS,
    FAILED_RELOADS,
    SKIPPED_MESSAGES, /* printed among the messages by status */
    COUNTER_COUNT,
};

void metrics_count(enum counter counter, size_t amount);

/* `duration` runs from the end of the message to our reply. */
void metrics_message(const struct result *result, int64_t duration);

void metrics_question(enum dns_source source);
void metrics_answer(enum dns_outcome outcome, int64_t duration);

void metrics_sandbox_job(enum sandbox_outcome outcome);

void metrics_print(struct buffer *out);

#endif
