#include "base/network.h"

#include <arpa/inet.h>
#include <sys/resource.h>

enum { IPV4_BITS = 32, IPV6_BITS = 128 };

static struct span without_brackets(struct span text)
{
    bool bracketed = span_starts(text, "[") && span_ends_nocase(text, "]");
    return bracketed ? span_first(span_skip(text, 1), text.len - 2) : text;
}

static struct ip_address from_ipv6(const struct in6_addr *ipv6)
{
    bool mapped = IN6_IS_ADDR_V4MAPPED(ipv6);
    struct ip_address address = {.family = mapped ? AF_INET : AF_INET6};
    memcpy(address.bytes, ipv6->s6_addr + (mapped ? 12 : 0), mapped ? 4 : 16);
    return address;
}

bool ip_address_parse(struct span text, struct ip_address *address)
{
    char terminated[INET6_ADDRSTRLEN];
    struct in6_addr ipv6;
    span_copy(without_brackets(text), terminated, sizeof terminated);
    if (inet_pton(AF_INET6, terminated, &ipv6) == 1) {
        *address = from_ipv6(&ipv6);
        return true;
    }
    *address = (struct ip_address){.family = AF_INET};
    return inet_pton(AF_INET, terminated, address->bytes) == 1;
}

struct ip_address ip_address_of(const struct sockaddr *socket_address)
{
    struct ip_address address = {0};
    if (socket_address && socket_address->sa_family == AF_INET6)
        return from_ipv6(&((const struct sockaddr_in6 *)socket_address)->sin6_addr);
    if (socket_address && socket_address->sa_family == AF_INET) {
        address.family = AF_INET;
        memcpy(address.bytes, &((const struct sockaddr_in *)socket_address)->sin_addr, 4);
    }
    return address;
}

const char *ip_address_format(const struct ip_address *address, char text[INET6_ADDRSTRLEN])
{
    if (!inet_ntop(address->family, address->bytes, text, INET6_ADDRSTRLEN))
        text[0] = '\0';
    return text;
}

bool ip_address_is_loopback(const struct ip_address *address)
{
    if (address->family == AF_INET)
        return address->bytes[0] == IN_LOOPBACKNET;
    return memcmp(address->bytes, &in6addr_loopback, sizeof address->bytes) == 0;
}

bool ip_network_parse(struct span text, struct ip_network *network)
{
    bool has_prefix = span_has(text, '/');
    struct span address = span_cut(&text, '/');
    if (!ip_address_parse(address, &network->address))
        return false;
    unsigned written_bits = span_has(address, ':') ? IPV6_BITS : IPV4_BITS;
    unsigned held_bits = network->address.family == AF_INET6 ? IPV6_BITS : IPV4_BITS;
    uint64_t prefix = written_bits;
    if (has_prefix && !span_to_number(text, written_bits, &prefix))
        return false;
    network->prefix = (unsigned)prefix - (written_bits - held_bits);
    return network->prefix <= held_bits;
}

bool ip_network_contains(const struct ip_network *network, const struct ip_address *address)
{
    size_t whole = network->prefix / 8;
    unsigned rest = network->prefix % 8;
    return address->family == network->address.family &&
           memcmp(address->bytes, network->address.bytes, whole) == 0 &&
           (rest == 0 ||
            (address->bytes[whole] ^ network->address.bytes[whole]) >> (8 - rest) == 0);
}

bool port_parse(struct span text, uint16_t *port)
{
    uint64_t number = 0;
    if (!span_to_number(text, UINT16_MAX, &number) || number == 0)
        return false;
    *port = (uint16_t)number;
    return true;
}

bool split_host_and_port(struct span text, struct span *host, uint16_t *port)
{
    size_t colon = span_find_last(text, ':');
    bool has_port =
        colon < text.len && (colon == span_find(text, ':') || span_at(text, colon - 1) == ']');
    *host = without_brackets(has_port ? span_first(text, colon) : text);
    return !has_port || port_parse(span_skip(text, colon + 1), port);
}

void raise_socket_limit(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
}
