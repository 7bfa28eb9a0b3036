/*
 * The addresses at which the name servers are reached at present. A server that is given by host
 * name is looked up with c-ares, which follows /etc/hosts and resolv.conf and never blocks. If a
 * lookup fails, the server keeps the addresses that it had. For one thread at a time.
 */
#ifndef DNS_ADDRESSES_H
#define DNS_ADDRESSES_H

#include "dns/name_servers.h"

enum { MAX_SERVER_ADDRESSES = 2 * MAX_NAME_SERVERS };

/* The members leave no padding, so memcmp can compare two of these. */
struct server_address {
    struct ip_address ip;
    uint32_t port;
    uint32_t interface;
};

struct address_list {
    struct server_address items[MAX_SERVER_ADDRESSES];
    size_t count;
};

struct addresses;

/* `servers` must outlive the result. Returns NULL when out of memory. */
struct addresses *addresses_new(const struct name_servers *servers);

/* Each address once, in the order of the servers. The list changes only in addresses_poll. */
const struct address_list *addresses_list(const struct addresses *addresses);

/*
 * Returns true if no host name was last looked up before the time `since`. Otherwise it returns
 * false and has the names looked up again.
 */
bool addresses_refresh(struct addresses *addresses, int64_t since);

/* While this is true, addresses_poll must be called every few milliseconds. */
bool addresses_are_refreshing(const struct addresses *addresses);

/* Moves a refresh along. Returns true if the list has changed. */
bool addresses_poll(struct addresses *addresses, int64_t now);

/* Allowed for NULL. */
void addresses_free(struct addresses *addresses);

#endif
