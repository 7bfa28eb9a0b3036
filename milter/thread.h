/*
 * Starts a detached thread that lasts as long as the process. On failure it returns false, with the
 * cause in `error`.
 */
#ifndef MILTER_THREAD_H
#define MILTER_THREAD_H

#include "base/error.h"

bool thread_start(void *(*run)(void *), void *context, struct error *error);

#endif
