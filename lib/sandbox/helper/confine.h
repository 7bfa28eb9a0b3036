/*
 * Takes rights away: root, descriptors, memory, CPU time, files and system calls. If a step that
 * the confinement depends on fails, no job runs.
 */
#ifndef SANDBOX_HELPER_CONFINE_H
#define SANDBOX_HELPER_CONFINE_H

#include "sandbox/helper/job.h"
#include "sandbox/protocol.h"

/* Closes every descriptor but standard input, output and error. */
void confine_close_files(void);

/* Gives up what the supervisor does not need, and prepares the confinement of its workers. */
bool confine_supervisor(const struct helper_job *job, struct error *error);

/*
 * Confines this process for good. It has mapped `mapped` bytes of input. Returns NULL, or the step
 * that failed, with errno set.
 */
const char *confine_worker(const struct order *order, size_t mapped);

#endif
