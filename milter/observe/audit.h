/*
 * Writes the audit log, one line of JSON for a message. A thread of its own does the writing, so a
 * full or stalled disk never holds up mail. Lines that cannot be written are dropped whole,
 * counted, and reported in the log. Thread-safe.
 */
#ifndef MILTER_OBSERVE_AUDIT_H
#define MILTER_OBSERVE_AUDIT_H

#include "check/result.h"
#include "settings/settings.h"

bool audit_start(struct error *error);

/* Tests that the log's folder exists, without creating the file. True if `audit_log` is not set. */
bool audit_has_folder(const struct settings *settings, struct error *error);

/* Opens `audit_log` for all later lines. On failure they go on to the file that was open. */
bool audit_open(const struct settings *settings, struct error *error);

/* Writes a line for the message, unless it is a plain "no" and `audit_all` is not set. */
void audit_result(const struct result *result);

/* Waits until all lines are written, or the deadline has passed. */
void audit_flush(int64_t deadline);

#endif
