/*
 * Counts the messages in progress, so that the daemon can bound how many wait for DNS, and can
 * finish them before it stops. Thread-safe, without locks.
 */
#ifndef MILTER_TRAFFIC_H
#define MILTER_TRAFFIC_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The number is bounded because each waiting message holds a thread. */
enum { MAX_WAITING_MESSAGES = 512 };

extern struct traffic {
    atomic_size_t begun, ended;
    atomic_size_t waiting;
    atomic_bool is_draining; /* once it is set, no message may begin */
    atomic_bool is_drained;  /* traffic_drain has returned */
} traffic;

size_t traffic_in_progress(void);

/* Adds one to `waiting`, which the caller takes off again. Returns false if too many wait already.
 */
bool traffic_begin_wait(void);

/* Waits until no message is in progress. Returns false if the deadline came first. */
bool traffic_drain(int64_t deadline);

#endif
