/*
 * Finds a helper program and starts it. The program is held open from the moment it is found, so it
 * can still be started after this process has dropped root, and after an upgrade has replaced the
 * file. A failure comes with an error that names the path.
 */
#ifndef SANDBOX_PROGRAM_H
#define SANDBOX_PROGRAM_H

#include <limits.h>
#include <sys/types.h>

#include "base/error.h"

struct program {
    char path[PATH_MAX];
    int file;         /* -1 if it was missing */
    const char *name; /* to search for; NULL if the caller gave the path */
};

/*
 * Opens the helper at `path`, or if that is NULL, the one called `name` that belongs to this copy
 * of the library. If it is missing, program_start looks again each time.
 */
void program_open(struct program *program, const char *name, const char *path);
void program_close(struct program *program);

/*
 * Starts the supervisor for `kind` in a new process group, with `socket` as its standard input,
 * output and error. A detached one is no child of this process. Returns its ID, or -1.
 */
pid_t program_start(const struct program *program, const char *kind, int socket, bool is_detached,
                    struct error *error);

#endif
