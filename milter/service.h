/*
 * Starts the daemon, reloads its settings on a signal, and stops it cleanly. Both functions return
 * a sysexits status. Unless that is EX_OK, `error` says why.
 */
#ifndef MILTER_SERVICE_H
#define MILTER_SERVICE_H

#include "settings/settings.h"

/* Loads the settings and their lists without binding a socket, and prints them. */
int service_test(const struct settings_source *source, struct error *error);

/* Serves until SIGTERM or SIGINT. Call before any thread is started. */
int service_run(const struct settings_source *source, struct error *error);

#endif
