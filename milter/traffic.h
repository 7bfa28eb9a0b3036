/*
 * Counts the messages in progress, so that the daemon can bound how many wait for DNS, and can
 * finish them before it stops. Thread-safe, without locks.
 */
#ifndef MILTER_TRAFFIC_H
#define MILTER_TRAFFIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The number is bounded because each waiting message holds a thread. */
enum { MAX_WAITING_MESSAGES = 512 };

void traffic_begin_message(void);
void traffic_end_message(void);
size_t traffic_in_progress(void);

/* Returns false if too many wait already. The caller then neither waits nor ends the wait. */
bool traffic_begin_wait(void);
void traffic_end_wait(void);
size_t traffic_waiting(void);

/* From this call on, no message may begin. */
void traffic_begin_drain(void);

/* Waits until no message is in progress. Returns false if the deadline came first. */
bool traffic_drain(int64_t deadline);

/* The first is true once the drain has begun, and the second once it has ended. */
bool traffic_is_draining(void);
bool traffic_is_drained(void);

#endif
