/*
 * What a job looks like from inside the sandbox; lib/sandbox/sandbox.h is the caller's side. A job
 * runs in a process of its own, which ends with it. It may compute and allocate. Opening a file
 * fails with EACCES, and starting a thread or a process fails too. A job that crashes or exits is
 * reported to the caller as failed, so it need not recover from a lack of memory.
 */
#ifndef SANDBOX_HELPER_JOB_H
#define SANDBOX_HELPER_JOB_H

#include "base/error.h"
#include "base/span.h"

struct helper_job {
    const char *name; /* as in the caller's sandbox_kind */
    /*
     * Optional. Runs once, while files can still be opened, and every job inherits the state that
     * it leaves. Load optional libraries and character sets here, and do slow first-time set-up.
     * It must start no thread. On failure, the error should name the package to install.
     */
    bool (*prepare)(struct error *error);
    /* Does one job. Both spans are mapped read-only. */
    void (*run)(struct span request, struct span input);
    /*
     * In place of `run`: the arguments of a program, the first being its absolute path. It gets
     * the input on standard input, its output arrives as records of type 0, and it has succeeded
     * if it exits with 0.
     */
    const char *const *program;

    /* Optional. Gets the start of the program's standard error, and may reply. It is NOT confined.
     */
    void (*read_errors)(struct span errors);
};

/* Sends a record of `type` 0 to 255. Data beyond SANDBOX_RECORD_BYTES goes in further records. */
void helper_reply(unsigned type, struct span data);

/* Records are sent in batches. This sends those so far, so that a later crash cannot lose them. */
void helper_flush(void);

/* Each helper program defines the jobs that it can do. The list ends in NULL. */
extern const struct helper_job *const helper_jobs[];

#endif
