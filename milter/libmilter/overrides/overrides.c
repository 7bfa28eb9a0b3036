/*
 * Replaces libc's accept, poll, read and close for the whole process. libmilter calls them by name,
 * and the dynamic linker prefers the program's own symbols. For any descriptor that is not a
 * connection from the MTA, they do what libc's do.
 *
 * This mends four habits of libmilter for which it has no setting. It reads a few bytes at a time,
 * leaves TCP packets unacknowledged, spins when descriptors run out, and lets a stalled peer hold
 * up other connections. docs/architecture.md says more. `make PLAIN_LIBMILTER=1` leaves this folder
 * out.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "milter/libmilter/listener.h"
#include "milter/libmilter/overrides/read_ahead.h"
#include "milter/libmilter/variant.h"

/* Each has a C name of its own, which does not clash with the declarations in libc's headers. */
#define SYMBOL(name) __asm__(name)

int accept_connection(int listener, struct sockaddr *peer, socklen_t *len) SYMBOL("accept");
int poll_any(struct pollfd *requests, nfds_t count, int timeout) SYMBOL("poll");
ssize_t read_any(int descriptor, void *out, size_t size) SYMBOL("read");
int close_any(int descriptor) SYMBOL("close");

/* A libmilter that was built with _FORTIFY_SOURCE may call these in place of poll and read. */
int poll_checked(struct pollfd *requests, nfds_t count, int timeout, size_t room)
    SYMBOL("__poll_chk");
ssize_t read_checked(int descriptor, void *out, size_t size, size_t room) SYMBOL("__read_chk");

/* glibc exports its own close under this second name. */
int libc_close(int descriptor) SYMBOL("__close");

enum { STALL_MILLISECONDS = 10 };

/* The overrides are in place as soon as the program is loaded. */
bool variant_start(struct error *error)
{
    (void)error;
    return true;
}

/* Only libmilter calls accept; libmicrohttpd uses accept4. */
int accept_connection(int listener, struct sockaddr *peer, socklen_t *len)
{
    int connection = accept4(listener, peer, len, SOCK_CLOEXEC);
    int cause = errno;
    if (connection >= 0)
        read_ahead_open(connection, peer && peer->sa_family != AF_UNIX);
    else if (cause == EMFILE || cause == ENFILE || cause == ENOMEM)
        clock_sleep(20 * MILLISECOND);
    errno = cause;
    return connection;
}

int poll_any(struct pollfd *requests, nfds_t count, int timeout)
{
    if (count != 1 || timeout <= STALL_MILLISECONDS || !read_ahead_is_open(requests->fd))
        return read_ahead_poll(requests, count, timeout);
    int ready = read_ahead_poll(requests, count, STALL_MILLISECONDS);
    if (ready != 0)
        return ready;
    /* A peer that stops in the middle of a packet holds this worker, and others may be queued. */
    listener_wake_worker();
    return read_ahead_poll(requests, count, timeout - STALL_MILLISECONDS);
}

ssize_t read_any(int descriptor, void *out, size_t size)
{
    return read_ahead_read(descriptor, out, size);
}

int close_any(int descriptor)
{
    read_ahead_close(descriptor);
    return libc_close(descriptor);
}

int poll_checked(struct pollfd *requests, nfds_t count, int timeout, size_t room)
{
    if (count > room / sizeof *requests)
        abort();
    return poll_any(requests, count, timeout);
}

ssize_t read_checked(int descriptor, void *out, size_t size, size_t room)
{
    if (size > room)
        abort();
    return read_any(descriptor, out, size);
}
