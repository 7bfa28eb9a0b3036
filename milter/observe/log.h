/*
 * Writes the daemon's log to standard error or to syslog. Logging never blocks: when the log cannot
 * keep up, lines are dropped and counted. Thread-safe.
 */
#ifndef MILTER_OBSERVE_LOG_H
#define MILTER_OBSERVE_LOG_H

#include "check/result.h"
#include "settings/settings.h"

bool log_start(enum log_target target, struct error *error);

/* The arguments must be safe text (base/text.h), since they are not escaped here. */
void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));
#define WARNING_PREFIX "warning: "
#define log_warning(...) log_info(WARNING_PREFIX __VA_ARGS__)

/* Logs the line for a checked message, and a warning for each protected domain that is listed. */
void log_result(const struct result *result, int64_t duration);

/* Logs the line for a message that was not checked. `queue_id` may be NULL. */
void log_unchecked(const char *queue_id, const char *status, const char *reason);

/* Waits until all lines are written, or the deadline has passed. */
void log_flush(int64_t deadline);

#endif
