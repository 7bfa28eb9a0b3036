/*
 * Time for deadlines and durations, in microseconds. It comes from the monotonic clock, so setting
 * the date does not move it. Nothing here can fail.
 */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#define MILLISECOND INT64_C(1000)
#define SECOND INT64_C(1000000)

int64_t clock_now(void);
void clock_sleep(int64_t duration);

/* A condition that is passed to clock_wait must be initialised with this. */
void clock_condition_init(pthread_cond_t *condition);

/* Waits on `condition` as pthread_cond_wait does. Returns false once the deadline has passed. */
bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t deadline);

#endif
