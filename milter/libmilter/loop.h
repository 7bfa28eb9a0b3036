/*
 * Runs libmilter's main loop, which accepts connections and calls our callbacks, on a thread of its
 * own. The loop is never stopped, because that would abandon the messages in progress. If it ends
 * by itself, the process is sent SIGTERM.
 */
#ifndef MILTER_LIBMILTER_LOOP_H
#define MILTER_LIBMILTER_LOOP_H

#include "base/error.h"

/* Call after listener_open, with the daemon's signals blocked. */
bool loop_start(struct error *error);

/* True if libmilter has given up. It reports its reason to syslog. */
bool loop_has_failed(void);

#endif
