/*
 * The seccomp filter of a worker. It allows computing, allocating and using the descriptors that
 * the worker already has. Any other system call fails with EACCES.
 */
#ifndef SANDBOX_HELPER_SYSCALLS_H
#define SANDBOX_HELPER_SYSCALLS_H

#include "base/error.h"

/* Compiles the filter once, in the supervisor. A program may also load itself and read files. */
bool syscalls_prepare(bool for_program, struct error *error);

/* Applies the filter to this process. Returns false with errno set. */
bool syscalls_restrict(void);

#endif
