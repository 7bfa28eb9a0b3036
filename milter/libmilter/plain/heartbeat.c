/*
 * The build with PLAIN_LIBMILTER=1. A peer that stops in the middle of a packet holds one of
 * libmilter's workers, and connections that are queued behind it wait until another one arrives.
 * This build cannot see that happen, so it wakes a worker at regular intervals.
 */
#include <stddef.h>

#include "base/clock.h"
#include "milter/libmilter/listener.h"
#include "milter/libmilter/variant.h"
#include "milter/thread.h"

#define HEARTBEAT_INTERVAL (100 * MILLISECOND)

static void *beat(void *unused)
{
    (void)unused;
    for (;;) {
        clock_sleep(HEARTBEAT_INTERVAL);
        listener_wake_worker();
    }
    return NULL;
}

bool variant_start(struct error *error)
{
    return thread_start(beat, NULL, error);
}
