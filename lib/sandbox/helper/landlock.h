/*
 * Hides files from an outside program such as pdftotext. Unlike our own jobs, it has to open its
 * libraries and tables after it is confined, so seccomp cannot refuse it every file.
 */
#ifndef SANDBOX_HELPER_LANDLOCK_H
#define SANDBOX_HELPER_LANDLOCK_H

#include <stdbool.h>

/* Leaves this process only the installed software to read. Returns false with errno set. */
bool landlock_enter(void);

#endif
