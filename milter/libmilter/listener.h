/*
 * Opens and closes the socket that the MTA connects to. libmilter accepts the connections, but it
 * gives no cause when it cannot bind, and cannot stop accepting without abandoning the messages in
 * progress. This module makes up for both. A failure to open is an error that names the setting.
 */
#ifndef MILTER_LIBMILTER_LISTENER_H
#define MILTER_LIBMILTER_LISTENER_H

#include "milter/account.h"
#include "settings/settings.h"

/* Makes libmilter listen on the `socket` setting. Call after callbacks_register. */
bool listener_open(const struct settings *settings, const struct account *account,
                   struct error *error);

/*
 * Call before a callback blocks. While libmilter has one idle worker thread, it queues a whole
 * burst of connections for that worker and starts no other, so all would wait behind the one that
 * blocks. This connects to our own socket, which makes libmilter wake or start another worker. That
 * worker then serves the queue, and calls this in its turn if it blocks too.
 */
void listener_wake_worker(void);

/* Refuses new connections from now on, and removes the socket file. Open ones are still served. */
void listener_close(void);

#endif
