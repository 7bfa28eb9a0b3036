/*
 * Watches the sandbox's jobs, and counts and logs those that fail. A sender can make jobs fail at
 * will, so only the first few failures of each minute are logged. Thread-safe; nothing here fails.
 */
#ifndef MILTER_OBSERVE_SANDBOX_HEALTH_H
#define MILTER_OBSERVE_SANDBOX_HEALTH_H

#include "sandbox/sandbox.h"

/* These are the `on_end` and `on_lost` of a struct sandbox_observer. */
void sandbox_health_job_ended(const char *kind, enum sandbox_outcome outcome, const char *why);
void sandbox_health_helper_lost(const char *kind, const char *why);

#endif
