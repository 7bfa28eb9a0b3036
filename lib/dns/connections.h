/*
 * The UDP and TCP sockets to the name servers. This module moves whole DNS messages and does not
 * look inside them. Queries share sockets, but a socket is replaced after some use and closed when
 * idle, so that a forger has to guess a fresh source port as well as an ID.
 *
 * A socket that fails is reported to the handler's `broke`. All is for one thread at a time, except
 * connections_wake.
 */
#ifndef DNS_CONNECTIONS_H
#define DNS_CONNECTIONS_H

#include "dns/addresses.h"

struct connections;
struct connection;

/* Both functions are called only from connections_poll. They may take, send and release. */
struct connection_handler {
    void (*received)(void *context, const struct connection *connection, struct span message);
    /*
     * Every user of the connection must release it. `may_reconnect` is true if the server hung up
     * on a TCP connection that carried several queries, which says nothing about any one of them.
     */
    void (*broke)(void *context, const struct connection *connection, bool may_reconnect);
    void *context;
};

/* Returns NULL on failure, with the cause in errno. */
struct connections *connections_open(struct connection_handler handler);

/* Finds or opens a socket for one more query. Returns NULL on failure, with the cause in errno. */
struct connection *connection_take(struct connections *connections,
                                   const struct server_address *server, bool over_tcp);

/* Never blocks. A datagram for which the kernel has no room is lost, as it may be on the way. */
void connection_send(struct connection *connection, struct span query);

/* Allowed for NULL. */
void connection_release(struct connection *connection);

/* Handles what has arrived. If nothing has, it first waits for that long, or for ever with -1. */
void connections_poll(struct connections *connections, int milliseconds);

/* Ends the wait in connections_poll, or the next one. */
void connections_wake(struct connections *connections);

/* Allowed for NULL. */
void connections_close(struct connections *connections);

#endif
