/*
 * Finds out, before any mail needs it, whether the sandbox can run the jobs that an engine's
 * settings call for. It starts a helper for each kind of job, and leaves no process behind.
 */
#ifndef CHECK_SELF_TEST_H
#define CHECK_SELF_TEST_H

#include "check/engine.h"

/* On failure, the error says why the first kind of job that failed cannot run. */
bool self_test_sandbox(const struct engine *engine, struct error *error);

#endif
