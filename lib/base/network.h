/*
 * Parses, compares and prints IP addresses, networks and ports. Nothing here asks DNS. A parser
 * returns false for text that it does not accept.
 */
#ifndef BASE_NETWORK_H
#define BASE_NETWORK_H

#include <netinet/in.h>

#include "base/span.h"

/* An IPv4-mapped IPv6 address is held as IPv4. Family 0 is no address. */
struct ip_address {
    int family;
    unsigned char bytes[16];
};

struct ip_network {
    struct ip_address address;
    unsigned prefix;
};

/* The address may stand in square brackets. */
bool ip_address_parse(struct span text, struct ip_address *address);

/* Gives family 0 for NULL, and for a socket address that is not IPv4 or IPv6. */
struct ip_address ip_address_of(const struct sockaddr *socket_address);

/* Returns `text`, which is empty for family 0. */
const char *ip_address_format(const struct ip_address *address, char text[INET6_ADDRSTRLEN]);

bool ip_address_is_loopback(const struct ip_address *address);

/* Takes ADDRESS or ADDRESS/PREFIX. */
bool ip_network_parse(struct span text, struct ip_network *network);
bool ip_network_contains(const struct ip_network *network, const struct ip_address *address);

/* Splits HOST, HOST:PORT or [HOST]:PORT. Without a port, `*port` keeps its value. */
bool split_host_and_port(struct span text, struct span *host, uint16_t *port);

/* Takes a number from 1 to 65535. */
bool port_parse(struct span text, uint16_t *port);

/* Lets the process open as many descriptors as its hard limit allows. For programs only. */
void raise_socket_limit(void);

#endif
