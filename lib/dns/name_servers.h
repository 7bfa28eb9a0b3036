/*
 * The name servers that the admin has chosen. This module only reads their spelling;
 * dns/addresses.h finds the addresses of those that are given by host name.
 */
#ifndef DNS_NAME_SERVERS_H
#define DNS_NAME_SERVERS_H

#include "base/error.h"
#include "base/network.h"
#include "names/host.h"

enum { MAX_NAME_SERVERS = 8 };

/* The members leave no padding, so memcmp can compare two of these. */
struct server_address {
    struct ip_address ip;
    uint32_t port;
    uint32_t interface; /* the index of the interface in fe80::1%eth0, or 0 */
};

struct name_server {
    struct server_address address; /* without an IP address if the server is given by host name */
    char host[HOST_SIZE];          /* empty if the server is given by its address */
};

struct name_servers {
    struct name_server items[MAX_NAME_SERVERS];
    size_t count;
};

/* Adds a server written as HOST, HOST:PORT or [HOST]:PORT, where HOST is an address or a name. */
bool name_servers_add(struct name_servers *servers, struct span text, struct error *error);

bool name_servers_equal(const struct name_servers *a, const struct name_servers *b);

#endif
