#include "helper/jobs.h"

#include "helper/dkim/job.h"

const struct helper_job *jobs_find(const char *name)
{
    return strcmp(dkim_job.name, name) == 0 ? &dkim_job : NULL;
}
