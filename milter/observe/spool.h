/*
 * Hands lines to a thread that writes them, so that a full or stalled disk, pipe or syslog never
 * holds up mail. When too many bytes wait, or memory is short, new lines are dropped and the caller
 * is told. A spool lasts as long as the process. Thread-safe.
 */
#ifndef MILTER_OBSERVE_SPOOL_H
#define MILTER_OBSERVE_SPOOL_H

#include <pthread.h>

#include "base/buffer.h"
#include "base/error.h"

struct spool {
    void (*write)(struct span lines); /* runs on the spool's thread, and may block */
    size_t capacity; /* bytes of short lines that may wait, and as many of long ones */

    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct buffer waiting;
    size_t long_bytes;
    bool has_work;
    bool is_busy; /* the writer needs no wake-up: it is at work, or has not started yet */
};

#define SPOOL(writer, bytes)                                                                       \
    {                                                                                              \
        .write = (writer), .capacity = (bytes), .lock = PTHREAD_MUTEX_INITIALIZER, .is_busy = true \
    }

bool spool_start(struct spool *spool, struct error *error);

/* Queues a line that ends in LF; false if it was dropped. An empty span only wakes the writer. */
bool spool_add(struct spool *spool, struct span line);

/* Waits until all is written, or the deadline has passed. */
void spool_flush(struct spool *spool, int64_t deadline);

/* Returns the number of bytes written. If that is less than all of them, errno says why. */
size_t write_fully(int file, struct span bytes);

#endif
