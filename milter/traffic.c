#include "milter/traffic.h"

#include "base/clock.h"

/*
 * libmilter sends its last reply after our callback has returned. So a stop goes ahead only when no
 * message has been in progress for this long.
 */
#define QUIET_TIME (50 * MILLISECOND)

struct traffic traffic;

size_t traffic_in_progress(void)
{
    /* Reading `ended` first keeps the difference from going below zero. */
    size_t ended_first = traffic.ended;
    return traffic.begun - ended_first;
}

bool traffic_begin_wait(void)
{
    size_t count = traffic.waiting;
    while (count < MAX_WAITING_MESSAGES)
        if (atomic_compare_exchange_weak(&traffic.waiting, &count, count + 1))
            return true;
    return false;
}

bool traffic_drain(int64_t deadline)
{
    bool is_quiet = false;
    while (!is_quiet && clock_now() < deadline) {
        size_t ended_before = traffic.ended;
        clock_sleep(QUIET_TIME);
        is_quiet = traffic.begun == ended_before;
    }
    traffic.is_drained = true;
    return is_quiet;
}
