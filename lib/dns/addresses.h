/*
 * The addresses at which the name servers are reached at present. A server that is given by host
 * name is looked up with c-ares, which follows /etc/hosts and resolv.conf and never blocks. If a
 * lookup fails, the server keeps the addresses that it had. For one thread at a time.
 */
#ifndef DNS_ADDRESSES_H
#define DNS_ADDRESSES_H

/* Newer c-ares deprecates calls that have no successor in 1.18. */
#define CARES_NO_DEPRECATED
#include <sys/select.h>

#include <ares.h>

#include "dns/name_servers.h"

enum { ADDRESSES_PER_HOST = 4, MAX_SERVER_ADDRESSES = ADDRESSES_PER_HOST * MAX_NAME_SERVERS };

struct address_list {
    struct server_address items[MAX_SERVER_ADDRESSES];
    size_t count;
};

struct addresses {
    const struct name_servers *servers;
    struct host_addresses {
        struct ip_address ips[ADDRESSES_PER_HOST]; /* sorted, which puts IPv4 first */
        size_t count;
    } hosts[MAX_NAME_SERVERS];
    struct address_list list; /* in the order of the servers; only addresses_poll changes it */
    ares_channel ares;        /* only during a refresh, so that each one reads resolv.conf anew */
    int64_t refresh_started;
    int64_t valid_from;  /* when the last complete refresh began */
    int64_t wanted_from; /* While this is later, call addresses_poll every few milliseconds. */
};

/* Fills `servers` with those that c-ares finds in resolv.conf. Returns false on failure. */
bool addresses_of_system(struct name_servers *servers, struct error *error);

/* `servers` must outlive `addresses`. */
void addresses_start(struct addresses *addresses, const struct name_servers *servers);

/* True if no host name was last looked up before `since`. If one was, it is looked up again. */
bool addresses_refresh(struct addresses *addresses, int64_t since);

/* Moves a refresh along. Returns true if the list has changed. */
bool addresses_poll(struct addresses *addresses, int64_t now);

void addresses_free(struct addresses *addresses);

#endif
