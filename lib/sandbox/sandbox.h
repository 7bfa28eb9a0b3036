/*
 * Runs code that cannot be trusted with strangers' bytes, such as libopendkim and the readers of
 * attachments, in a helper program. Each job gets a new process with no network, no files, and
 * limits on memory, CPU and time, so a job that goes wrong cannot affect another.
 * docs/architecture.md describes the design.
 *
 * A job that fails says so in its outcome, and the observer is told why. The sandbox starts no
 * process before its first job. It handles no signals and uses no threads of its own, and any
 * number of threads may share it.
 */
#ifndef SANDBOX_SANDBOX_H
#define SANDBOX_SANDBOX_H

#include "base/error.h"
#include "base/span.h"

struct sandbox;
struct sandbox_input;

/* DKIM has a program of its own, since each library that is loaded makes every fork slower. */
enum sandbox_program { SANDBOX_FOR_READERS, SANDBOX_FOR_DKIM, SANDBOX_PROGRAMS };

/* A kind of job and its limits. Define each kind once, as a constant. */
struct sandbox_kind {
    const char *name;   /* of the helper_job that does the work (lib/sandbox/helper/job.h) */
    size_t memory;      /* bytes that a job may map, beyond its libraries and its input */
    int64_t time;       /* until the job is killed, counting its wait for a turn (base/clock.h) */
    size_t reply_bytes; /* of all its records together */
    unsigned at_once;   /* further jobs of this kind wait for a turn; other kinds do not */
    bool is_background; /* runs at a lower priority, to leave the CPU to other mail */
    enum sandbox_program program;
};

struct sandbox_job {
    const struct sandbox_kind *kind;
    struct span request;         /* options for the helper, if any */
    struct sandbox_input *input; /* may serve several jobs in turn */
    int64_t deadline;            /* ends the job before the kind's time is up, unless 0 */
    /*
     * Receives each record as it arrives, and returns false to end the job. The helper may have
     * been taken over, so `type` (0 to 255) and `data` are a stranger's bytes. `data` holds at
     * most SANDBOX_RECORD_BYTES, and lasts until the call returns. The call may run other jobs.
     */
    bool (*on_record)(void *context, unsigned type, struct span data);
    void *context;
    uint64_t client; /* the same for all jobs of one sender, which share their turns (turns.h) */
};

enum { SANDBOX_RECORD_BYTES = 32 << 10 };

enum sandbox_outcome {
    SANDBOX_DONE,
    SANDBOX_STOPPED, /* on_record returned false */
    /* The rest are failures. Some records may have arrived before them. */
    SANDBOX_CRASHED,     /* the job died, was killed, or sent a malformed reply */
    SANDBOX_TIMED_OUT,   /* it was not done at its deadline */
    SANDBOX_TOO_LARGE,   /* its reply passed the kind's limit */
    SANDBOX_UNAVAILABLE, /* it could not be started, or its input could not be stored */
    SANDBOX_OUTCOMES
};

/* Returns a further hold on `previous`, or a new sandbox if that is NULL. NULL without memory. */
struct sandbox *sandbox_open(struct sandbox *previous);

/* Returns a new sandbox that runs the program at `path` in place of this build's helpers. */
struct sandbox *sandbox_open_at(const char *path);

/* Releases a hold. The last one ends the helpers, so no job may be running. Allowed for NULL. */
void sandbox_close(struct sandbox *sandbox);

/* Runs a job to its end in the calling thread. */
enum sandbox_outcome sandbox_run(struct sandbox *sandbox, const struct sandbox_job *job);

/*
 * Finds out whether jobs of this kind can run, and if not, says why: the helper is missing, the
 * kernel refuses the confinement, or an optional package is not installed. It leaves no process.
 */
bool sandbox_test(struct sandbox *sandbox, const struct sandbox_kind *kind, struct error *error);

/* One word for a log or a metric's label: "crashed", "timeout", "too_large", "unavailable". */
const char *sandbox_outcome_name(enum sandbox_outcome outcome);

/* What a program of ours wants to hear. The calls come from any thread, and each may be NULL. */
struct sandbox_observer {
    /* A job has ended. `why` is one line of safe text for a failure, and otherwise NULL. */
    void (*on_end)(const char *kind, enum sandbox_outcome outcome, const char *why);
    /* The process that starts jobs of this kind has failed. The next job replaces it. */
    void (*on_lost)(const char *kind, const char *why);
    /* The calling thread has waited some milliseconds for a job, and will go on waiting. */
    void (*on_wait)(void);
};

/*
 * For the daemon and the command, before their first job. It also makes the helpers ordinary
 * children of this process. Otherwise they are detached, so that a program that uses libforsale
 * gets no SIGCHLD from them and never meets them in wait().
 */
void sandbox_observe(struct sandbox_observer observer);

#endif
