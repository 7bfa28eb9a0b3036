/*
 * The name servers that the admin has chosen, in the settings or in resolv.conf. This module only
 * reads their spelling; dns/addresses.h finds the addresses of those that are given by host name.
 * A function that fails returns false and describes the fault in `error`.
 */
#ifndef DNS_NAME_SERVERS_H
#define DNS_NAME_SERVERS_H

#include "base/error.h"
#include "base/network.h"
#include "names/host.h"

enum { MAX_NAME_SERVERS = 8 };

struct name_server {
    struct ip_address address; /* of family 0 if the server is given by its host name */
    uint16_t port;
    unsigned interface;   /* the index of the interface in fe80::1%eth0, or 0 */
    char host[HOST_SIZE]; /* empty if the server is given by its address */
};

struct name_servers {
    struct name_server items[MAX_NAME_SERVERS];
    size_t count;
};

/* Adds a server written as HOST, HOST:PORT or [HOST]:PORT, where HOST is an address or a name. */
bool name_servers_add(struct name_servers *servers, struct span text, struct error *error);

/*
 * Fills `servers` from a file in the format of resolv.conf. Like libc, it skips the lines that it
 * cannot use, and takes 127.0.0.1 if the file is missing or names no server.
 */
bool name_servers_read_file(struct name_servers *servers, const char *path, struct error *error);

bool name_servers_equal(const struct name_servers *a, const struct name_servers *b);

#endif
