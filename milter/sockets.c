#include "milter/sockets.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

bool socket_address_of(int socket, struct socket_address *address)
{
    *address = (struct socket_address){.len = sizeof address->local};
    return getsockname(socket, &address->any, &address->len) == 0;
}

int socket_probe(const struct socket_address *address)
{
    int client = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (client < 0)
        return errno;
    int status = connect(client, &address->any, address->len) == 0 ? 0 : errno;
    close(client);
    return status;
}

static bool resolve(const struct endpoint *endpoint, struct socket_address *address,
                    struct error *error)
{
    *address = (struct socket_address){.local.sun_family = AF_UNIX, .len = sizeof address->local};
    if (endpoint->family == AF_UNIX)
        return span_copy(span_of(endpoint->name), address->local.sun_path,
                         sizeof address->local.sun_path);
    char port[sizeof "65535"];
    snprintf(port, sizeof port, "%u", endpoint->port);
    struct addrinfo *found = NULL;
    struct addrinfo hints = {
        .ai_flags = AI_PASSIVE, .ai_family = endpoint->family, .ai_socktype = SOCK_STREAM};
    int status = getaddrinfo(*endpoint->name ? endpoint->name : NULL, port, &hints, &found);
    if (status != 0)
        return error_set(error, "cannot find the host \"%s\": %s; use an address such as 127.0.0.1",
                         endpoint->name, gai_strerror(status));
    memcpy(&address->any, found->ai_addr, found->ai_addrlen);
    address->len = found->ai_addrlen;
    freeaddrinfo(found);
    return true;
}

static bool remove_stale_socket(const struct socket_address *address, struct error *error)
{
    const char *path = address->local.sun_path;
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return error_set(error, "%s exists and is not a socket; remove it or choose another path",
                         path);
    if (socket_probe(address) == ECONNREFUSED && unlink(path) != 0)
        return error_set(error, "cannot remove the stale socket %s: %s; remove it as its owner",
                         path, strerror(errno));
    return true;
}

static const char *remedy_for(int cause)
{
    switch (cause) {
    case EADDRINUSE:
        return "stop the process that listens there, or choose another";
    case ENOENT:
    case ENOTDIR:
        return "create its folder, or choose another path";
    case EACCES:
    case EROFS:
        return "choose one that this user may create, or start as root and set user";
    case EADDRNOTAVAIL:
        return "use an address of this machine";
    default:
        return "choose another";
    }
}

int socket_listen(const struct endpoint *endpoint, struct error *error)
{
    struct socket_address address;
    if (!resolve(endpoint, &address, error) ||
        (endpoint->family == AF_UNIX && !remove_stale_socket(&address, error)))
        return -1;
    int server = socket(endpoint->family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (server >= 0 && setsockopt(server, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(server, &address.any, address.len) == 0 && listen(server, SOMAXCONN) == 0)
        return server;
    error_set(error, "cannot listen on %s: %s; %s", endpoint->text, strerror(errno),
              remedy_for(errno));
    if (server >= 0)
        close(server);
    return -1;
}
