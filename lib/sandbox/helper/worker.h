/*
 * The process of one job. It confines itself before it looks at the input, and refuses the job
 * with a notice if it cannot.
 */
#ifndef SANDBOX_HELPER_WORKER_H
#define SANDBOX_HELPER_WORKER_H

#include <sys/types.h>

#include "sandbox/helper/job.h"
#include "sandbox/protocol.h"

/* Call in a new child of `supervisor`. */
_Noreturn void worker_run(const struct helper_job *job, const struct order *order,
                          const int files[ORDER_FILES], pid_t supervisor);

/* Sends a notice on a job's status socket, without waiting. */
void worker_notify(int status, enum notice notice, const char *text);

#endif
