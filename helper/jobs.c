#include "helper/jobs.h"

const struct helper_job *jobs_find(const char *name)
{
    for (const struct helper_job *const *job = reader_jobs; *job; job++)
        if (strcmp((*job)->name, name) == 0)
            return *job;
    return NULL;
}
