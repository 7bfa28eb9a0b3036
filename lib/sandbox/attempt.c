#include "sandbox/attempt.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"

/* Most replies are a few bytes. The buffer grows for those that are not. */
enum { FIRST_READ_BYTES = 512, LATER_READ_BYTES = 2 * SANDBOX_RECORD_BYTES };

/* Stands for "no outcome yet". */
#define GOING_ON SANDBOX_OUTCOMES

bool attempt_open(struct attempt *attempt)
{
    int status[2] = {-1, -1}, reply[2] = {-1, -1};
    bool ok = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, status) == 0 &&
              pipe2(reply, O_CLOEXEC) == 0;
    attempt->status = status[0];
    attempt->worker_status = status[1];
    attempt->reply = reply[0];
    attempt->worker_reply = reply[1];
    return ok || error_set(attempt->why, "cannot make a channel: %s", strerror(errno));
}

static void close_channel(int *channel)
{
    if (*channel >= 0)
        close(*channel);
    *channel = -1;
}

void attempt_close(struct attempt *attempt)
{
    close_channel(&attempt->status);
    close_channel(&attempt->reply);
    close_channel(&attempt->worker_status);
    close_channel(&attempt->worker_reply);
    buffer_free(&attempt->unread);
}

/* Returns false if `channel` has not become readable by `deadline`. It looks at least once. */
static bool await(int channel, int64_t deadline)
{
    struct pollfd request = {.fd = channel, .events = POLLIN};
    do {
        int64_t left = (deadline - clock_now() + MILLISECOND - 1) / MILLISECOND;
        if (poll(&request, 1, left > 0 ? (int)left : 0) > 0)
            return true;
    } while (clock_now() < deadline);
    return false;
}

static enum sandbox_outcome fail(struct attempt *attempt, enum sandbox_outcome outcome,
                                 const char *why)
{
    error_set(attempt->why, "%s", why);
    return outcome;
}

static enum sandbox_outcome time_out(struct attempt *attempt)
{
    return fail(attempt, SANDBOX_TIMED_OUT, "it was not done in time, and was killed");
}

static enum sandbox_outcome lose_supervisor(struct attempt *attempt, const char *why)
{
    attempt->is_supervisor_lost = true;
    return fail(attempt, attempt->has_delivered ? SANDBOX_CRASHED : SANDBOX_UNAVAILABLE, why);
}

/* The reply broke off, and the notices say why. */
static enum sandbox_outcome explain_end(struct attempt *attempt)
{
    char notice[sizeof attempt->why->text];
    while (await(attempt->status, attempt->deadline)) {
        ssize_t len = recv(attempt->status, notice, sizeof notice - 1, MSG_DONTWAIT);
        if (len <= 0)
            return lose_supervisor(attempt, "its supervisor died");
        notice[len] = '\0';
        if (notice[0] != NOTICE_TAKEN)
            return fail(attempt, notice[0] == NOTICE_ENDED ? SANDBOX_CRASHED : SANDBOX_UNAVAILABLE,
                        notice + 1);
    }
    return time_out(attempt);
}

static enum sandbox_outcome deliver(struct attempt *attempt, unsigned type, struct span data)
{
    const struct sandbox_job *job = attempt->job;
    if (type == END_OF_REPLY)
        return SANDBOX_DONE;
    attempt->reply_bytes += data.len;
    if (attempt->reply_bytes > job->kind->reply_bytes)
        return fail(attempt, SANDBOX_TOO_LARGE, "its reply was too large");
    attempt->has_delivered = true;
    return job->on_record(job->context, type, data) ? GOING_ON : SANDBOX_STOPPED;
}

static enum sandbox_outcome deliver_complete_records(struct attempt *attempt)
{
    enum sandbox_outcome outcome = GOING_ON;
    struct span rest = buffer_span(&attempt->unread);
    struct record_head head;
    while (outcome == GOING_ON && rest.len >= sizeof head) {
        memcpy(&head, rest.ptr, sizeof head);
        if (head.type > END_OF_REPLY || head.len > SANDBOX_RECORD_BYTES)
            return fail(attempt, SANDBOX_CRASHED, "its reply was malformed");
        if (rest.len - sizeof head < head.len)
            break;
        outcome = deliver(attempt, head.type, span_make(rest.ptr + sizeof head, head.len));
        rest = span_skip(rest, sizeof head + head.len);
    }
    memmove(attempt->unread.data, rest.ptr, rest.len);
    attempt->unread.len = rest.len;
    return outcome;
}

static enum sandbox_outcome read_reply(struct attempt *attempt)
{
    struct buffer *unread = &attempt->unread;
    size_t room = unread->capacity ? LATER_READ_BYTES - unread->len : FIRST_READ_BYTES;
    if (!buffer_reserve(unread, room))
        return fail(attempt, SANDBOX_UNAVAILABLE, "out of memory");
    ssize_t len = read(attempt->reply, unread->data + unread->len, room);
    if (len <= 0)
        return explain_end(attempt);
    unread->len += (size_t)len;
    return deliver_complete_records(attempt);
}

/*
 * Returns false if the supervisor has not taken the order within half of the kind's time. That
 * leaves the other half for an attempt with a new supervisor.
 */
static bool await_supervisor(struct attempt *attempt)
{
    int64_t start = clock_now(), patience = start + attempt->job->kind->time / 2;
    if (await(attempt->reply, start + SANDBOX_BRIEF_WAIT))
        return true;
    if (attempt->on_wait)
        attempt->on_wait();
    return patience > attempt->deadline || await(attempt->status, patience);
}

enum sandbox_outcome attempt_follow(struct attempt *attempt)
{
    close_channel(&attempt->worker_status);
    close_channel(&attempt->worker_reply);
    if (!await_supervisor(attempt))
        return lose_supervisor(attempt, "its supervisor did not answer");
    enum sandbox_outcome outcome = GOING_ON;
    while (outcome == GOING_ON)
        outcome = clock_now() < attempt->deadline && await(attempt->reply, attempt->deadline)
                      ? read_reply(attempt)
                      : time_out(attempt);
    return outcome;
}
