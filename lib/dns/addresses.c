#include "dns/addresses.h"

#include <arpa/nameser.h>
#include <sys/param.h>

#include "base/clock.h"

/* While a server is down every query asks for a refresh, so refreshes keep this distance. */
#define REFRESH_SPACING (500 * MILLISECOND)
#define NEVER INT64_MIN

enum { LOOKUP_TIMEOUT_MILLISECONDS = 1000, LOOKUP_TRIES = 2 };

bool addresses_of_system(struct name_servers *servers, struct error *error)
{
    ares_channel ares = NULL;
    struct ares_addr_port_node *nodes = NULL;
    int status = ares_init(&ares);
    if (status == ARES_SUCCESS) {
        status = ares_get_servers_ports(ares, &nodes);
        ares_destroy(ares);
    }
    for (const struct ares_addr_port_node *node = nodes; node && servers->count < MAX_NAME_SERVERS;
         node = node->next) {
        struct server_address *address = &servers->items[servers->count++].address;
        address->ip.family = node->family;
        memcpy(address->ip.bytes, &node->addr,
               node->family == AF_INET ? NS_INADDRSZ : NS_IN6ADDRSZ);
        address->port = node->udp_port ? (unsigned)node->udp_port : NS_DEFAULTPORT;
    }
    ares_free_data(nodes);
    return status == ARES_SUCCESS ||
           error_set(error, "nameservers is not set: cannot read /etc/resolv.conf: %s",
                     ares_strerror(status));
}

static struct address_list list_addresses(const struct addresses *addresses)
{
    struct address_list list = {0};
    for (size_t i = 0; i < addresses->servers->count; i++) {
        for (size_t j = 0; j < addresses->hosts[i].count; j++) {
            list.items[list.count] = addresses->servers->items[i].address;
            list.items[list.count++].ip = addresses->hosts[i].ips[j];
        }
    }
    return list;
}

void addresses_start(struct addresses *addresses, const struct name_servers *servers)
{
    *addresses = (struct addresses){.servers = servers,
                                    .refresh_started = NEVER,
                                    .valid_from = INT64_MAX,
                                    .wanted_from = NEVER};
    for (size_t i = 0; i < servers->count; i++) {
        if (*servers->items[i].host)
            addresses->valid_from = NEVER;
        else
            addresses->hosts[i] = (struct host_addresses){{servers->items[i].address.ip}, 1};
    }
    addresses->list = list_addresses(addresses);
}

bool addresses_refresh(struct addresses *addresses, int64_t since)
{
    addresses->wanted_from = MAX(addresses->wanted_from, since);
    return addresses->valid_from >= since;
}

/* Keeps the lowest addresses, so that a DNS server that rotates its answers changes nothing. */
static void add_ip(struct host_addresses *host, struct ip_address ip)
{
    for (size_t i = 0; i < host->count; i++) {
        int order = memcmp(&ip, &host->ips[i], sizeof ip);
        if (order == 0)
            return;
        if (order < 0) {
            struct ip_address higher = host->ips[i];
            host->ips[i] = ip;
            ip = higher;
        }
    }
    if (host->count < ADDRESSES_PER_HOST)
        host->ips[host->count++] = ip;
}

static void on_lookup(void *context, int status, int timeouts, struct ares_addrinfo *result)
{
    (void)timeouts;
    struct host_addresses *host = context;
    if (status == ARES_SUCCESS && result->nodes) {
        host->count = 0;
        for (const struct ares_addrinfo_node *node = result->nodes; node; node = node->ai_next)
            add_ip(host, ip_address_of(node->ai_addr));
    }
    if (result)
        ares_freeaddrinfo(result);
}

static void start_refresh(struct addresses *addresses, int64_t now)
{
    struct ares_options options = {.timeout = LOOKUP_TIMEOUT_MILLISECONDS, .tries = LOOKUP_TRIES};
    const struct ares_addrinfo_hints hints = {.ai_flags = ARES_AI_NOSORT, .ai_family = AF_UNSPEC};
    addresses->refresh_started = now;
    if (ares_init_options(&addresses->ares, &options, ARES_OPT_TIMEOUTMS | ARES_OPT_TRIES) !=
        ARES_SUCCESS) {
        addresses->ares = NULL;
        addresses->valid_from = now;
    }
    for (size_t i = 0; addresses->ares && i < addresses->servers->count; i++)
        if (*addresses->servers->items[i].host)
            ares_getaddrinfo(addresses->ares, addresses->servers->items[i].host, NULL, &hints,
                             on_lookup, &addresses->hosts[i]);
}

bool addresses_poll(struct addresses *addresses, int64_t now)
{
    if (addresses->wanted_from > addresses->valid_from && !addresses->ares &&
        addresses->refresh_started <= now - REFRESH_SPACING)
        start_refresh(addresses, now);
    if (!addresses->ares)
        return false;
    /* The sockets do not block, so each is simply tried. Entries that are not set name none. */
    ares_socket_t sockets[ARES_GETSOCK_MAXNUM];
    memset(sockets, ARES_SOCKET_BAD, sizeof sockets);
    ares_getsock(addresses->ares, sockets, ARES_GETSOCK_MAXNUM);
    for (size_t i = 0; i < ARES_GETSOCK_MAXNUM; i++)
        ares_process_fd(addresses->ares, sockets[i], sockets[i]);
    if (!ares_timeout(addresses->ares, NULL, &(struct timeval){0})) {
        addresses_free(addresses);
        addresses->valid_from = addresses->refresh_started;
    }
    struct address_list list = list_addresses(addresses);
    bool has_changed = memcmp(list.items, addresses->list.items, sizeof list.items) != 0;
    addresses->list = list;
    return has_changed;
}

void addresses_free(struct addresses *addresses)
{
    if (addresses->ares)
        ares_destroy(addresses->ares);
    addresses->ares = NULL;
}
