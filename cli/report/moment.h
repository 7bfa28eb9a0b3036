/*
 * The order of DNS answers. A log gives times in whole seconds, and two answers can share one, so a
 * moment is a time together with the position at which its line was read: of two answers in the
 * same second, the one that was read later counts as later. Moments compare as plain integers, and
 * 0 comes before every moment of a line. Nothing here can fail.
 */
#ifndef CLI_REPORT_MOMENT_H
#define CLI_REPORT_MOMENT_H

#include <stddef.h>
#include <stdint.h>
#include <time.h>

/* The times up to the year 9999 need 38 bits. Positions past 33 million all count as the last. */
enum { MOMENT_POSITION_BITS = 25, MOMENT_LAST_POSITION = (1 << MOMENT_POSITION_BITS) - 1 };

typedef int64_t moment;

/* Lines are numbered from 1, so position 0 gives a moment before every line of that second. */
static inline moment moment_of(time_t time, size_t position)
{
    return (moment)time << MOMENT_POSITION_BITS |
           (moment)(position < MOMENT_LAST_POSITION ? position : MOMENT_LAST_POSITION);
}

static inline time_t moment_time(moment when)
{
    return (time_t)(when >> MOMENT_POSITION_BITS);
}

static inline moment moment_later(moment a, moment b)
{
    return a > b ? a : b;
}

#endif
