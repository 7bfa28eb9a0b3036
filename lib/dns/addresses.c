#include "dns/addresses.h"

/* Newer c-ares deprecates calls that have no successor in 1.18. */
#define CARES_NO_DEPRECATED
#include <sys/select.h>

#include <ares.h>
#include <poll.h>
#include <stdlib.h>

#include "base/clock.h"

/* While a server is down every query asks for a refresh, so refreshes keep this distance. */
#define REFRESH_SPACING (500 * MILLISECOND)
#define NEVER INT64_MIN

enum { ADDRESSES_PER_HOST = 4, LOOKUP_TIMEOUT_MILLISECONDS = 1000, LOOKUP_TRIES = 2 };

struct host {
    struct ip_address ips[ADDRESSES_PER_HOST]; /* sorted, which puts IPv4 first */
    size_t count;
    bool is_pending;
};

struct addresses {
    const struct name_servers *servers;
    struct host hosts[MAX_NAME_SERVERS]; /* one for each server */
    struct address_list list;
    ares_channel ares; /* only during a refresh, so that each one reads resolv.conf anew */
    bool wants_refresh;
    int64_t refresh_started;
    int64_t valid_from; /* when the last complete refresh began */
};

static void add_unless_listed(struct address_list *list, struct server_address address)
{
    for (size_t i = 0; i < list->count; i++)
        if (memcmp(&list->items[i], &address, sizeof address) == 0)
            return;
    list->items[list->count++] = address;
}

/* Every server keeps room for one address, however many those before it have. */
static struct address_list list_addresses(const struct addresses *addresses)
{
    const struct name_servers *servers = addresses->servers;
    struct address_list list = {0};
    for (size_t i = 0; i < servers->count; i++) {
        const struct name_server *server = &servers->items[i];
        const struct host *host = &addresses->hosts[i];
        size_t room = MAX_SERVER_ADDRESSES - (servers->count - 1 - i);
        for (size_t j = 0; j < host->count && list.count < room; j++)
            add_unless_listed(
                &list, (struct server_address){host->ips[j], server->port, server->interface});
    }
    return list;
}

struct addresses *addresses_new(const struct name_servers *servers)
{
    struct addresses *addresses = malloc(sizeof *addresses);
    if (!addresses)
        return NULL;
    *addresses =
        (struct addresses){.servers = servers, .refresh_started = NEVER, .valid_from = INT64_MAX};
    for (size_t i = 0; i < servers->count; i++) {
        if (*servers->items[i].host)
            addresses->valid_from = NEVER;
        else
            addresses->hosts[i] = (struct host){.ips = {servers->items[i].address}, .count = 1};
    }
    addresses->list = list_addresses(addresses);
    return addresses;
}

const struct address_list *addresses_list(const struct addresses *addresses)
{
    return &addresses->list;
}

bool addresses_refresh(struct addresses *addresses, int64_t since)
{
    if (addresses->valid_from >= since)
        return true;
    addresses->wants_refresh |= addresses->refresh_started < since;
    return false;
}

bool addresses_are_refreshing(const struct addresses *addresses)
{
    return addresses->wants_refresh || addresses->ares;
}

/* Keeps the lowest addresses, so that a DNS server that rotates its answers changes nothing. */
static void add_ip(struct host *host, struct ip_address ip)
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
    struct host *host = context;
    host->is_pending = false;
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
    addresses->wants_refresh = false;
    addresses->refresh_started = now;
    if (ares_init_options(&addresses->ares, &options, ARES_OPT_TIMEOUTMS | ARES_OPT_TRIES) !=
        ARES_SUCCESS) {
        addresses->ares = NULL;
        addresses->valid_from = now;
        return;
    }
    for (size_t i = 0; i < addresses->servers->count; i++) {
        const char *name = addresses->servers->items[i].host;
        addresses->hosts[i].is_pending = *name != '\0';
        if (*name)
            ares_getaddrinfo(addresses->ares, name, NULL, &hints, on_lookup, &addresses->hosts[i]);
    }
}

static void serve_sockets(ares_channel ares)
{
    ares_socket_t sockets[ARES_GETSOCK_MAXNUM];
    /* The low half of the bits marks sockets to read, and the high half sockets to write. */
    unsigned wanted = (unsigned)ares_getsock(ares, sockets, ARES_GETSOCK_MAXNUM);
    for (unsigned i = 0; i < ARES_GETSOCK_MAXNUM; i++) {
        bool reads = wanted >> i & 1, writes = wanted >> (i + ARES_GETSOCK_MAXNUM) & 1;
        if (!reads && !writes)
            break;
        struct pollfd request = {sockets[i], (short)(POLLIN | (writes ? POLLOUT : 0)), 0};
        if (poll(&request, 1, 0) > 0)
            ares_process_fd(ares, request.revents & ~POLLOUT ? sockets[i] : ARES_SOCKET_BAD,
                            request.revents & POLLOUT ? sockets[i] : ARES_SOCKET_BAD);
    }
    ares_process_fd(ares, ARES_SOCKET_BAD, ARES_SOCKET_BAD); /* handles the time-outs */
}

static bool has_pending_host(const struct addresses *addresses)
{
    for (size_t i = 0; i < addresses->servers->count; i++)
        if (addresses->hosts[i].is_pending)
            return true;
    return false;
}

bool addresses_poll(struct addresses *addresses, int64_t now)
{
    if (addresses->wants_refresh && !addresses->ares &&
        addresses->refresh_started <= now - REFRESH_SPACING)
        start_refresh(addresses, now);
    if (!addresses->ares)
        return false;
    serve_sockets(addresses->ares);
    if (!has_pending_host(addresses)) {
        ares_destroy(addresses->ares);
        addresses->ares = NULL;
        addresses->valid_from = addresses->refresh_started;
    }
    struct address_list list = list_addresses(addresses);
    bool has_changed = memcmp(list.items, addresses->list.items, sizeof list.items) != 0;
    addresses->list = list;
    return has_changed;
}

void addresses_free(struct addresses *addresses)
{
    if (addresses && addresses->ares)
        ares_destroy(addresses->ares);
    free(addresses);
}
