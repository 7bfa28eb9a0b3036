/*
 * Looks up the jobs that a helper program can do. helper/jobs.c does this for the readers of
 * attachments, which are listed in helper/readers/jobs.c, and helper/dkim/jobs.c for DKIM.
 */
#ifndef HELPER_JOBS_H
#define HELPER_JOBS_H

#include "helper/job.h"

/* Returns NULL if there is no such job. */
const struct helper_job *jobs_find(const char *name);

#endif
