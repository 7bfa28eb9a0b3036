#include "milter/libmilter/overrides/read_ahead.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/uio.h>

#include "base/span.h"

enum { MAX_DESCRIPTOR = 1 << 16, BLOCK_SIZE = 8192 };

/* A socket that is new, or that poll has called writable, has room for far more replies. */
enum { WRITES_PER_POLL = 16 };

/* While our acknowledgement waits this long, Sendmail's many small packets gather into one. */
static const struct timespec ack_delay = {.tv_nsec = 300L * 1000};

struct connection {
    int descriptor;
    bool is_tcp;
    bool is_polled;   /* libmilter uses poll on it, and not select */
    bool is_readable; /* poll has said so, and nothing was received since */
    bool owes_ack;    /* TCP data was received, and no reply has acknowledged it */
    int writes_left;  /* before the kernel is asked again whether there is room */
    struct span held; /* the part of `block` that libmilter has not read yet */
    char block[BLOCK_SIZE];
};

static struct connection *_Atomic by_descriptor[MAX_DESCRIPTOR];

static bool is_in_range(int descriptor)
{
    return descriptor >= 0 && descriptor < MAX_DESCRIPTOR;
}

static struct connection *find(int descriptor)
{
    return is_in_range(descriptor) ? by_descriptor[descriptor] : NULL;
}

void read_ahead_open(int descriptor, bool is_tcp)
{
    struct connection *connection = is_in_range(descriptor) ? malloc(sizeof *connection) : NULL;
    if (!connection)
        return;
    memset(connection, 0, offsetof(struct connection, block));
    connection->descriptor = descriptor;
    connection->is_tcp = is_tcp;
    connection->writes_left = WRITES_PER_POLL;
    connection->held = span_of("");
    by_descriptor[descriptor] = connection;
}

void read_ahead_close(int descriptor)
{
    if (is_in_range(descriptor))
        free(atomic_exchange(&by_descriptor[descriptor], NULL));
}

bool read_ahead_is_open(int descriptor)
{
    return find(descriptor) != NULL;
}

/*
 * An MTA that uses Nagle's algorithm holds back its next packet until the last is acknowledged.
 * After a step that gets no reply, the kernel would delay that acknowledgement by 40 ms.
 */
static void acknowledge(struct connection *connection)
{
    if (connection->owes_ack)
        setsockopt(connection->descriptor, IPPROTO_TCP, TCP_QUICKACK, &(int){1}, sizeof(int));
    connection->owes_ack = false;
}

static int poll_kernel(struct pollfd *requests, nfds_t count, int timeout)
{
    struct timespec limit = {timeout / 1000, timeout % 1000 * 1000000L};
    return ppoll(requests, count, timeout < 0 ? NULL : &limit, NULL);
}

static int poll_to_read(struct connection *connection, struct pollfd *request, int timeout)
{
    connection->is_polled = true;
    if (connection->held.len || connection->is_readable) {
        request->revents = POLLIN;
        return 1;
    }
    int ready = connection->owes_ack ? ppoll(request, 1, &ack_delay, NULL) : 0;
    if (ready == 0) {
        acknowledge(connection);
        ready = poll_kernel(request, 1, timeout);
    }
    connection->is_readable = ready > 0 && (request->revents & ~POLLHUP) == POLLIN;
    return ready;
}

static int poll_to_write(struct connection *connection, struct pollfd *request, int timeout)
{
    connection->owes_ack = false;
    if (connection->writes_left > 0) {
        connection->writes_left--;
        request->revents = POLLOUT;
        return 1;
    }
    int ready = poll_kernel(request, 1, timeout);
    if (ready > 0)
        connection->writes_left = WRITES_PER_POLL;
    return ready;
}

int read_ahead_poll(struct pollfd *requests, nfds_t count, int timeout)
{
    struct connection *connection = count == 1 ? find(requests->fd) : NULL;
    if (!connection)
        return poll_kernel(requests, count, timeout);
    return requests->events & POLLIN ? poll_to_read(connection, requests, timeout)
                                     : poll_to_write(connection, requests, timeout);
}

/* One system call fills `out`, and puts what follows in the block. */
static ssize_t receive(struct connection *connection, void *out, size_t size, int flags)
{
    /* select would not see what is held, so a libmilter that uses it gets only what it asks for. */
    struct iovec parts[] = {{out, size}, {connection->block, BLOCK_SIZE}};
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = connection->is_polled ? 2 : 1};
    connection->is_readable = false;
    ssize_t len = recvmsg(connection->descriptor, &message, flags);
    if (len <= 0)
        return len;
    connection->owes_ack = connection->is_tcp;
    if (!connection->is_polled)
        acknowledge(connection);
    if ((size_t)len <= size)
        return len;
    connection->held = span_make(connection->block, (size_t)len - size);
    return (ssize_t)size;
}

ssize_t read_ahead_read(int descriptor, void *out, size_t size)
{
    struct connection *connection = find(descriptor);
    if (!connection)
        return readv(descriptor, &(struct iovec){out, size}, 1);
    if (connection->held.len == 0)
        return receive(connection, out, size, 0);
    struct span part = span_first(connection->held, size);
    memcpy(out, part.ptr, part.len);
    connection->held = span_skip(connection->held, part.len);
    if (part.len == size)
        return (ssize_t)size;
    /* The rest of a long packet has usually arrived, and taking it now saves a poll. */
    ssize_t rest = receive(connection, (char *)out + part.len, size - part.len, MSG_DONTWAIT);
    return (ssize_t)part.len + (rest > 0 ? rest : 0);
}
