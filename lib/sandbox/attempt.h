/*
 * One attempt at a job: the channels to its worker, and the reading of its reply. Nothing that a
 * worker sends is trusted, and no call waits past the deadline. Each failure leaves its reason in
 * `why`. Start from {0}, with `job`, `deadline`, `on_wait` and `why` set.
 */
#ifndef SANDBOX_ATTEMPT_H
#define SANDBOX_ATTEMPT_H

#include "base/buffer.h"
#include "sandbox/protocol.h"
#include "sandbox/sandbox.h"

/* How long a thread waits for a job before the observer hears of it. */
#define SANDBOX_BRIEF_WAIT (3 * MILLISECOND)

struct attempt {
    const struct sandbox_job *job;
    int64_t deadline;
    void (*on_wait)(void); /* may be NULL; called once at most */
    struct error *why;

    int status;
    int reply;
    int worker_status; /* the other ends of those two, which go with the order */
    int worker_reply;
    struct buffer unread; /* the start of a record that is not complete yet */
    size_t reply_bytes;
    bool has_delivered;      /* the job's caller has seen a record */
    bool is_supervisor_lost; /* it died or stopped answering, through no fault of this job */
};

/* Makes the channels. Whatever it returns, attempt_close must follow. */
bool attempt_open(struct attempt *attempt);

/* Once the order is sent, passes the records to the job's caller until the job ends. */
enum sandbox_outcome attempt_follow(struct attempt *attempt);

/* Makes the supervisor kill the worker, if that is still running. */
void attempt_close(struct attempt *attempt);

#endif
