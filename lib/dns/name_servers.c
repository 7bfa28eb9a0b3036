#include "dns/name_servers.h"

#include <arpa/nameser.h>
#include <limits.h>
#include <net/if.h>

/* Returns the index of an interface that is given by name or by number, or 0 if there is none. */
static unsigned find_interface(struct span text)
{
    char name[IF_NAMESIZE];
    uint64_t index = 0;
    if (span_to_number(text, UINT_MAX, &index))
        return (unsigned)index;
    return span_copy(text, name, sizeof name) ? if_nametoindex(name) : 0;
}

static bool read_address(struct span text, struct server_address *server)
{
    bool has_interface = span_has(text, '%');
    struct ip_address address;
    if (!ip_address_parse(span_cut(&text, '%'), &address))
        return false;
    server->ip = address;
    server->interface = has_interface ? find_interface(text) : 0;
    return !has_interface || (server->interface && address.family == AF_INET6);
}

static bool read_server(struct span text, struct name_server *server)
{
    struct span host;
    uint16_t port = NS_DEFAULTPORT;
    bool has_host = split_host_and_port(text, &host, &port);
    *server = (struct name_server){.address.port = port};
    return has_host &&
           (read_address(host, &server->address) || host_parse(host, server->host) == HOST_NAME);
}

bool name_servers_add(struct name_servers *servers, struct span text, struct error *error)
{
    if (servers->count == MAX_NAME_SERVERS)
        return error_set(error, "too many servers; give at most %d", MAX_NAME_SERVERS);
    if (!read_server(text, &servers->items[servers->count]))
        return error_set(error,
                         "\"%.*s\" is not an IP address or a host name; write 127.0.0.1, "
                         "127.0.0.1:5353, [::1]:53 or unbound",
                         SPAN_ARGS(span_first(text, HOST_MAX)));
    servers->count++;
    return true;
}

bool name_servers_equal(const struct name_servers *a, const struct name_servers *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        const struct name_server *x = &a->items[i], *y = &b->items[i];
        if (strcmp(x->host, y->host) != 0 ||
            memcmp(&x->address, &y->address, sizeof x->address) != 0)
            return false;
    }
    return true;
}
