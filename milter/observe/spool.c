#include "milter/observe/spool.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "base/clock.h"
#include "milter/thread.h"

/* The writer pauses this long after each write, so that under load many lines share the next. */
#define GATHERING_TIME (10 * MILLISECOND)

/* Long lines have a capacity of their own, so that a few senders cannot crowd out the rest. */
enum { LONG_LINE = 32 << 10 };

static void *run(void *context)
{
    struct spool *spool = context;
    pthread_mutex_lock(&spool->lock);
    for (;;) {
        while (!spool->has_work) {
            spool->is_busy = false;
            pthread_cond_broadcast(&spool->changed);
            pthread_cond_wait(&spool->changed, &spool->lock);
        }
        struct buffer lines = spool->waiting;
        spool->waiting = (struct buffer){0};
        spool->long_bytes = 0;
        spool->has_work = false;
        pthread_mutex_unlock(&spool->lock);
        spool->write(buffer_span(&lines));
        buffer_free(&lines);
        clock_sleep(GATHERING_TIME);
        pthread_mutex_lock(&spool->lock);
    }
    return NULL;
}

bool spool_start(struct spool *spool, struct error *error)
{
    clock_condition_init(&spool->changed);
    return thread_start(run, spool, error);
}

bool spool_add(struct spool *spool, struct span line)
{
    pthread_mutex_lock(&spool->lock);
    struct buffer *waiting = &spool->waiting;
    bool is_long = line.len > LONG_LINE;
    bool added = (is_long ? spool->long_bytes : waiting->len - spool->long_bytes) < spool->capacity;
    if (added) {
        buffer_add(waiting, line);
        added = !waiting->failed;
        waiting->failed = false;
        spool->long_bytes += added && is_long ? line.len : 0;
    }
    bool is_asleep = !spool->is_busy;
    spool->has_work = spool->is_busy = true;
    pthread_mutex_unlock(&spool->lock);
    if (is_asleep)
        pthread_cond_broadcast(&spool->changed);
    return added;
}

void spool_flush(struct spool *spool, int64_t deadline)
{
    pthread_mutex_lock(&spool->lock);
    while (spool->is_busy && clock_wait(&spool->changed, &spool->lock, deadline))
        continue;
    pthread_mutex_unlock(&spool->lock);
}

size_t write_fully(int file, struct span bytes)
{
    size_t done = 0;
    while (done < bytes.len) {
        ssize_t written = write(file, bytes.ptr + done, bytes.len - done);
        if (written > 0)
            done += (size_t)written;
        else if (written < 0 && errno == EAGAIN)
            poll(&(struct pollfd){.fd = file, .events = POLLOUT}, 1, -1);
        else if (written == 0 || errno != EINTR)
            break;
    }
    return done;
}
