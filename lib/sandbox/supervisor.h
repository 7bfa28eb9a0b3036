/*
 * The library's handle on a supervisor: the helper process that forks a worker for each job of
 * one kind. A supervisor never reads mail itself. Start from {0}; the caller does the locking.
 */
#ifndef SANDBOX_SUPERVISOR_H
#define SANDBOX_SUPERVISOR_H

#include "sandbox/program.h"
#include "sandbox/protocol.h"

struct supervisor {
    pid_t process; /* also its process group; 0 while none is running */
    int socket;
    bool is_our_child; /* a detached one is too, if this process is a container's init */
};

bool supervisor_start(struct supervisor *supervisor, struct program *program, const char *kind,
                      bool is_detached, struct error *error);

/* Never waits. Returns 0 or an errno. */
int supervisor_send(const struct supervisor *supervisor, const struct order *order,
                    const int files[ORDER_FILES]);

/*
 * Ends a supervisor that has failed, with its workers. If it wrote a reason before it died, that
 * replaces the text of `error`.
 */
void supervisor_kill(struct supervisor *supervisor, struct error *error);

/* Asks it to exit, and kills it if it does not. Allowed while none is running. */
void supervisor_stop(struct supervisor *supervisor);

#endif
