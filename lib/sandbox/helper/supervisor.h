/*
 * Forks a worker for each order that arrives on standard input, kills it when its caller gives up,
 * and reports how it ended. The supervisor never reads a job's input or reply, so each worker
 * starts from memory that no mail has touched.
 */
#ifndef SANDBOX_HELPER_SUPERVISOR_H
#define SANDBOX_HELPER_SUPERVISOR_H

#include "sandbox/helper/job.h"

/* Returns true once the caller has closed the socket, and false if it cannot begin. */
bool supervisor_serve(const struct helper_job *job, struct error *error);

#endif
