#include "helper/jobs.h"

#include "helper/dkim/job.h"

#pragma weak reader_jobs

const struct helper_job *jobs_find(const char *name)
{
    if (strcmp(dkim_job.name, name) == 0)
        return &dkim_job;
    for (const struct helper_job *const *job = reader_jobs; job && *job; job++)
        if (strcmp((*job)->name, name) == 0)
            return *job;
    return NULL;
}
