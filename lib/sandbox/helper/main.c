/*
 * forsale-helper and forsale-helper-dkim, the programs in which untrusted code runs. Only the
 * library starts them, as sandbox/protocol.h describes. One that cannot start says why in one line.
 */
#include <stdio.h>
#include <sys/prctl.h>
#include <sysexits.h>

#include "sandbox/helper/confine.h"
#include "sandbox/helper/job.h"
#include "sandbox/helper/supervisor.h"
#include "sandbox/protocol.h"

static const struct helper_job *job_named(const char *name)
{
    const struct helper_job *const *job = helper_jobs;
    while (*job && strcmp((*job)->name, name) != 0)
        job++;
    return *job;
}

static bool serve(const char *protocol, const char *kind, struct error *error)
{
    if (strcmp(protocol, HELPER_PROTOCOL) != 0)
        return error_set(error,
                         HELPER_NAME " is of version " HELPER_PROTOCOL ", but its caller of %s; "
                                     "install both from one build, and restart the caller",
                         protocol);
    const struct helper_job *job = job_named(kind);
    if (!job)
        return error_set(error, HELPER_NAME " has no job named %s", kind);
    return (!job->prepare || job->prepare(error)) && confine_supervisor(job, error) &&
           supervisor_serve(job, error);
}

int main(int count, char **arguments)
{
    if (count != 3) {
        fputs(HELPER_NAME " is started by forsale-milter, forsale and libforsale, not by hand.\n",
              stderr);
        return EX_USAGE;
    }
    /* The helper is started through /proc/self/fd/N, so ps would otherwise show it as N. */
    prctl(PR_SET_NAME, HELPER_NAME);
    confine_close_files();
    struct error error;
    if (serve(arguments[1], arguments[2], &error))
        return EX_OK;
    fprintf(stderr, "%s\n", error.text);
    return EX_UNAVAILABLE;
}
