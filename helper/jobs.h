/* The table of the jobs that the helper can do. A new reader goes into helper/readers/jobs.c. */
#ifndef HELPER_JOBS_H
#define HELPER_JOBS_H

#include "helper/job.h"

/* Returns NULL if there is no such job. */
const struct helper_job *jobs_find(const char *name);

#endif
