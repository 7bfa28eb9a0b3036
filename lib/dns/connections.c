#include "dns/connections.h"

#include <arpa/nameser.h>
#include <assert.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/buffer.h"
#include "dns/list.h"

enum {
    /* A UDP socket is replaced after this many queries. TCP starts with one query on each. */
    QUERIES_PER_UDP_SOCKET = 128,
    /* With this many sockets open to a server, further queries join the least busy one. */
    MAX_UDP_SOCKETS = 16,
    MAX_TCP_SOCKETS = 8, /* Unbound serves 10 at a time by default. */
    RECEIVE_BUFFER_SIZE = 4 << 20,
    MAX_EVENTS = 32,
    READS_PER_EVENT = 256,
};

struct connection {
    struct dlist_node node;
    struct server_address server;
    int socket;
    bool over_tcp;
    bool is_established; /* TCP only */
    bool is_broken;
    size_t users;
    size_t queries; /* all that it has ever carried */
    struct buffer unsent, partial_message;
};

struct connections {
    struct connection_handler handler;
    struct dlist open; /* the newest first */
    int poller;
    int waker;
    char input[UINT16_MAX];
};

struct connections *connections_open(struct connection_handler handler)
{
    struct connections *connections = malloc(sizeof *connections);
    if (!connections)
        return NULL;
    connections->handler = handler;
    connections->open = (struct dlist){0};
    connections->poller = epoll_create1(EPOLL_CLOEXEC);
    connections->waker = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    struct epoll_event event = {EPOLLIN, {.ptr = NULL}};
    if (connections->poller >= 0 && connections->waker >= 0 &&
        epoll_ctl(connections->poller, EPOLL_CTL_ADD, connections->waker, &event) == 0)
        return connections;
    int cause = errno;
    connections_close(connections);
    errno = cause;
    return NULL;
}

/* Connecting a UDP socket makes the kernel drop datagrams that come from any other address. */
static bool start_connecting(int socket, const struct server_address *server)
{
    struct sockaddr_in ipv4 = {.sin_family = AF_INET, .sin_port = htons((uint16_t)server->port)};
    struct sockaddr_in6 ipv6 = {
        .sin6_family = AF_INET6, .sin6_port = ipv4.sin_port, .sin6_scope_id = server->interface};
    memcpy(&ipv4.sin_addr, server->ip.bytes, sizeof ipv4.sin_addr);
    memcpy(&ipv6.sin6_addr, server->ip.bytes, sizeof ipv6.sin6_addr);
    int status = server->ip.family == AF_INET
                     ? connect(socket, (const struct sockaddr *)&ipv4, sizeof ipv4)
                     : connect(socket, (const struct sockaddr *)&ipv6, sizeof ipv6);
    return status == 0 || errno == EINPROGRESS;
}

static bool set_up_socket(const struct connections *connections, struct connection *connection)
{
    int socket = connection->socket;
    struct epoll_event event = {EPOLLIN, {.ptr = connection}};
    if (connection->over_tcp) {
        /* Edge-triggered, so that a socket that stays writable does not wake us all the time. */
        event.events |= EPOLLOUT | EPOLLET;
        setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    } else {
        setsockopt(socket, SOL_SOCKET, SO_RCVBUF, &(int){RECEIVE_BUFFER_SIZE}, sizeof(int));
    }
    return start_connecting(socket, &connection->server) &&
           epoll_ctl(connections->poller, EPOLL_CTL_ADD, socket, &event) == 0;
}

static void free_connection(struct connections *connections, struct connection *connection)
{
    dlist_remove(&connections->open, &connection->node);
    if (connection->socket >= 0) {
        /* Closing alone leaves the socket watched while a child that was just forked holds it. */
        epoll_ctl(connections->poller, EPOLL_CTL_DEL, connection->socket, NULL);
        close(connection->socket);
    }
    buffer_free(&connection->unsent);
    buffer_free(&connection->partial_message);
    free(connection);
}

static struct connection *open_connection(struct connections *connections,
                                          const struct server_address *server, bool over_tcp)
{
    struct connection *connection = malloc(sizeof *connection);
    if (!connection)
        return NULL;
    int type = (over_tcp ? SOCK_STREAM : SOCK_DGRAM) | SOCK_NONBLOCK | SOCK_CLOEXEC;
    *connection = (struct connection){
        .server = *server, .socket = socket(server->ip.family, type, 0), .over_tcp = over_tcp};
    dlist_prepend(&connections->open, &connection->node);
    if (connection->socket >= 0 && set_up_socket(connections, connection))
        return connection;
    int cause = errno;
    free_connection(connections, connection);
    errno = cause;
    return NULL;
}

static struct connection *choose_connection(struct connections *connections,
                                            const struct server_address *server, bool over_tcp)
{
    struct connection *least_busy = NULL;
    size_t count = 0;
    for (struct dlist_node *node = connections->open.first; node; node = node->next) {
        struct connection *connection = DLIST_ITEM(node, struct connection, node);
        if (connection->is_broken || connection->over_tcp != over_tcp ||
            memcmp(&connection->server, server, sizeof *server) != 0)
            continue;
        if (!over_tcp && connection->queries < QUERIES_PER_UDP_SOCKET)
            return connection;
        if (!least_busy || connection->users < least_busy->users)
            least_busy = connection;
        count++;
    }
    bool may_open = count < (over_tcp ? MAX_TCP_SOCKETS : MAX_UDP_SOCKETS);
    struct connection *opened = may_open ? open_connection(connections, server, over_tcp) : NULL;
    return opened ? opened : least_busy;
}

struct connection *connection_take(struct connections *connections,
                                   const struct server_address *server, bool over_tcp)
{
    struct connection *connection = choose_connection(connections, server, over_tcp);
    if (connection) {
        connection->users++;
        connection->queries++;
    }
    return connection;
}

void connection_release(struct connection *connection)
{
    if (!connection)
        return;
    assert(connection->users > 0);
    connection->users--;
}

static bool is_temporary(int error)
{
    return error == EAGAIN || error == EINTR || error == ENOBUFS || error == ENOMEM;
}

static void flush_stream(struct connection *connection)
{
    struct buffer *unsent = &connection->unsent;
    connection->is_broken |= unsent->failed;
    if (connection->is_broken || unsent->len == 0)
        return;
    ssize_t sent = send(connection->socket, unsent->data, unsent->len, MSG_NOSIGNAL);
    if (sent < 0) {
        connection->is_broken = !is_temporary(errno);
        return;
    }
    connection->is_established = true;
    unsent->len -= (size_t)sent;
    memmove(unsent->data, unsent->data + sent, unsent->len);
}

void connection_send(struct connection *connection, struct span query)
{
    if (connection->over_tcp) {
        uint16_t length = htons((uint16_t)query.len);
        buffer_add(&connection->unsent, span_make(&length, sizeof length));
        buffer_add(&connection->unsent, query);
        flush_stream(connection);
    } else if (send(connection->socket, query.ptr, query.len, 0) < 0 && !is_temporary(errno)) {
        connection->is_broken = true;
    }
}

/* Over TCP each message follows its length, which takes two bytes (RFC 1035, 4.2.2). */
static void split_stream(const struct connection_handler *handler, struct connection *connection,
                         struct span bytes)
{
    struct buffer *message = &connection->partial_message;
    while (message->len >= NS_INT16SZ || buffer_fill(message, &bytes, NS_INT16SZ)) {
        size_t length = ns_get16((const unsigned char *)message->data);
        if (!buffer_fill(message, &bytes, NS_INT16SZ + length))
            break;
        handler->received(handler->context, connection,
                          span_skip(buffer_span(message), NS_INT16SZ));
        buffer_clear(message);
    }
    connection->is_broken |= message->failed;
}

/* Returns true if there may be more to read. */
static bool read_once(struct connections *connections, struct connection *connection)
{
    const struct connection_handler *handler = &connections->handler;
    ssize_t len = recv(connection->socket, connections->input, sizeof connections->input, 0);
    if (len < 0 || (len == 0 && connection->over_tcp)) {
        connection->is_broken |= len == 0 || !is_temporary(errno);
        return false;
    }
    struct span bytes = span_make(connections->input, (size_t)len);
    if (connection->over_tcp)
        split_stream(handler, connection, bytes);
    else
        handler->received(handler->context, connection, bytes);
    return connection->users > 0;
}

static void serve(struct connections *connections, struct connection *connection)
{
    size_t reads = 0;
    while (reads < READS_PER_EVENT && read_once(connections, connection))
        reads++;
    if (!connection->over_tcp)
        return;
    /* No further event would announce the rest of a stream that is this long. */
    connection->is_broken |= reads == READS_PER_EVENT;
    flush_stream(connection);
}

/* Reports the broken connections and closes those without users. True if it reported any. */
static bool tidy_up(struct connections *connections)
{
    bool has_reported = false;
    for (struct dlist_node *node = connections->open.first, *next; node; node = next) {
        struct connection *connection = DLIST_ITEM(node, struct connection, node);
        if (connection->is_broken && connection->users > 0) {
            connections->handler.broke(connections->handler.context, connection,
                                       connection->is_established && connection->queries > 1);
            assert(connection->users == 0);
            has_reported = true;
        }
        next = node->next;
        if (connection->users == 0)
            free_connection(connections, connection);
    }
    return has_reported;
}

void connections_poll(struct connections *connections, int milliseconds)
{
    struct epoll_event events[MAX_EVENTS];
    /* A report may give the caller new work, so there is no waiting after one. */
    if (tidy_up(connections))
        milliseconds = 0;
    int count = epoll_wait(connections->poller, events, MAX_EVENTS, milliseconds);
    for (int i = 0; i < count; i++) {
        if (events[i].data.ptr)
            serve(connections, events[i].data.ptr);
        else
            eventfd_read(connections->waker, &(eventfd_t){0});
    }
}

void connections_wake(struct connections *connections)
{
    eventfd_write(connections->waker, 1);
}

void connections_close(struct connections *connections)
{
    if (!connections)
        return;
    while (connections->open.first)
        free_connection(connections, DLIST_ITEM(connections->open.first, struct connection, node));
    close(connections->poller);
    close(connections->waker);
    free(connections);
}
