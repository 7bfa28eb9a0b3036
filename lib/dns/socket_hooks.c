#include "dns/socket_hooks.h"

#include <arpa/nameser.h>
#include <netinet/tcp.h>
#include <sys/uio.h>
#include <unistd.h>

enum { RECEIVE_BUFFER_SIZE = 1 << 20, RECORD_COUNTS_OFFSET = 6 };

static size_t find_server(const struct address_list *servers, const struct sockaddr *address)
{
    struct ip_address ip = ip_address_of(address);
    /* The port has the same place in both families. */
    unsigned port = ntohs(((const struct sockaddr_in *)address)->sin_port);
    for (size_t i = 0; i < servers->count; i++)
        if (servers->items[i].port == port && memcmp(&servers->items[i].ip, &ip, sizeof ip) == 0)
            return i;
    return 0;
}

static int open_socket(int family, int type, int protocol, void *context)
{
    (void)context;
    int opened = socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
    if (opened >= 0 && type == SOCK_STREAM)
        setsockopt(opened, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    else if (opened >= 0)
        setsockopt(opened, SOL_SOCKET, SO_RCVBUF, &(int){RECEIVE_BUFFER_SIZE}, sizeof(int));
    return opened;
}

static int close_socket(int socket, void *context)
{
    (void)context;
    return close(socket);
}

static int connect_socket(int socket, const struct sockaddr *address, socklen_t len, void *context)
{
    const struct address_list *servers = ((const struct socket_hooks *)context)->servers;
    if (address->sa_family != AF_INET6)
        return connect(socket, address, len);
    struct sockaddr_in6 scoped = *(const struct sockaddr_in6 *)address;
    scoped.sin6_scope_id = servers->items[find_server(servers, address)].interface;
    return connect(socket, (const struct sockaddr *)&scoped, sizeof scoped);
}

/* c-ares asks for the sender only over UDP. */
static ares_ssize_t receive(int socket, void *out, size_t size, int flags, struct sockaddr *from,
                            socklen_t *from_len, void *context)
{
    struct socket_hooks *hooks = context;
    ssize_t len = recvfrom(socket, out, size, flags, from, from_len);
    hooks->datagram_len = 0;
    if (from && len >= NS_HFIXEDSZ && (size_t)len <= sizeof hooks->datagram) {
        hooks->sender = find_server(hooks->servers, from);
        hooks->datagram_len = (size_t)len;
        memcpy(hooks->datagram, out, (size_t)len);
        memset((char *)out + RECORD_COUNTS_OFFSET, 0, NS_HFIXEDSZ - RECORD_COUNTS_OFFSET);
    }
    return len;
}

static ares_ssize_t send_parts(int socket, const struct iovec *parts, int count, void *context)
{
    (void)context;
    return writev(socket, parts, count);
}

const struct ares_socket_functions socket_hook_functions = {open_socket, close_socket,
                                                            connect_socket, receive, send_parts};
