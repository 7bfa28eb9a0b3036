/*
 * The system calls that c-ares makes on its sockets pass through here, to mend three things:
 *
 * - 1.18 cannot reach a link-local address, since it knows no interfaces.
 * - 1.34 closes the socket on a record that it dislikes, such as an empty TXT, and so fails other
 *   names. It is shown each datagram without its records, which is enough to match the query.
 * - Neither says which server has answered.
 */
#ifndef DNS_SOCKET_HOOKS_H
#define DNS_SOCKET_HOOKS_H

#include "dns/addresses.h"

/* c-ares handles each datagram before it reads the next, so a callback is about the last one. */
struct socket_hooks {
    const struct address_list *servers;
    size_t sender; /* of the datagram, among the servers */
    size_t datagram_len;
    char datagram[UINT16_MAX];
};

/* Their context is a struct socket_hooks. */
extern const struct ares_socket_functions socket_hook_functions;

#endif
