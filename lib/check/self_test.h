/*
 * Finds out, before any mail needs it, whether the sandbox can run the jobs that an engine's
 * settings call for. It starts a helper for each kind of job that it tries, and leaves no process
 * behind. On failure, the error says why that kind of job cannot run.
 */
#ifndef CHECK_SELF_TEST_H
#define CHECK_SELF_TEST_H

#include "check/engine.h"

/* One kind of job is enough to find a missing helper, or a kernel that refuses the confinement. */
enum self_test_scope { ONE_KIND_OF_JOB, EVERY_KIND_OF_JOB };

bool self_test_sandbox(const struct engine *engine, enum self_test_scope scope,
                       struct error *error);

#endif
