/*
 * Serves /metrics and /healthz on a thread of its own, if `metrics_listen` is set. Only the start
 * can fail. A request that cannot be answered loses its connection, and mail is not affected.
 */
#ifndef MILTER_OBSERVE_HTTP_H
#define MILTER_OBSERVE_HTTP_H

#include "settings/settings.h"

/* Binding and starting are separate steps, so that root can be given up between them. */
bool http_bind(const struct settings *settings, struct error *error);
bool http_start(struct error *error);

#endif
