/*
 * Opens listening sockets for the endpoints in the settings. When that fails, the error names the
 * cause and what the admin can do about it.
 */
#ifndef MILTER_SOCKETS_H
#define MILTER_SOCKETS_H

#include <sys/socket.h>
#include <sys/un.h>

#include "settings/settings.h"

struct socket_address {
    union {
        struct sockaddr any;
        struct sockaddr_un local;
        struct sockaddr_in ipv4;
        struct sockaddr_in6 ipv6;
    };
    socklen_t len;
};

/* Finds the address that a socket is bound to. Returns false if the descriptor is no socket. */
bool socket_address_of(int socket, struct socket_address *address);

/* Connects and hangs up at once, without blocking. Returns 0, or the errno of the failure. */
int socket_probe(const struct socket_address *address);

/* Returns a listening socket, or -1. A socket file is replaced only if nothing listens on it. */
int socket_listen(const struct endpoint *endpoint, struct error *error);

#endif
