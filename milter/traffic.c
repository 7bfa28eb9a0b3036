#include "milter/traffic.h"

#include <stdatomic.h>

#include "base/clock.h"

/*
 * libmilter sends its last reply after our callback has returned. So a stop goes ahead only when no
 * message has been in progress for this long.
 */
#define QUIET_TIME (50 * MILLISECOND)

static atomic_size_t begun, ended, waiting;
static atomic_bool draining, drained;

void traffic_begin_message(void)
{
    begun++;
}

void traffic_end_message(void)
{
    ended++;
}

size_t traffic_in_progress(void)
{
    /* Reading `ended` first keeps the difference from going below zero. */
    size_t ended_first = ended;
    return begun - ended_first;
}

bool traffic_begin_wait(void)
{
    size_t count = waiting;
    while (count < MAX_WAITING_MESSAGES)
        if (atomic_compare_exchange_weak(&waiting, &count, count + 1))
            return true;
    return false;
}

void traffic_end_wait(void)
{
    waiting--;
}

size_t traffic_waiting(void)
{
    return waiting;
}

void traffic_begin_drain(void)
{
    draining = true;
}

bool traffic_drain(int64_t deadline)
{
    bool is_quiet = false;
    while (!is_quiet && clock_now() < deadline) {
        size_t ended_before = ended;
        clock_sleep(QUIET_TIME);
        is_quiet = begun == ended_before;
    }
    drained = true;
    return is_quiet;
}

bool traffic_is_draining(void)
{
    return draining;
}

bool traffic_is_drained(void)
{
    return drained;
}
