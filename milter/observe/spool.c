#include "milter/observe/spool.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "base/clock.h"
#include "milter/thread.h"

/* The writer pauses this long after each write, so that under load many lines share the next. */
#define GATHERING_TIME (10 * MILLISECOND)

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
    /* One line always fits, however long it is. */
    bool added = waiting->len == 0 || waiting->len + line.len <= spool->capacity;
    if (added) {
        buffer_add(waiting, line);
        added = !waiting->failed;
        waiting->failed = false;
    }
    bool is_asleep = !spool->is_busy;
    spool->has_work = spool->is_busy = true;
    pthread_mutex_unlock(&spool->lock);
    if (is_asleep)
        pthread_cond_broadcast(&spool->changed);
    return added;
}

bool spool_flush(struct spool *spool, int64_t deadline)
{
    pthread_mutex_lock(&spool->lock);
    while (spool->is_busy && clock_wait(&spool->changed, &spool->lock, deadline))
        continue;
    bool flushed = !spool->is_busy;
    pthread_mutex_unlock(&spool->lock);
    return flushed;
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
