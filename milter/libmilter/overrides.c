/*
 * Some habits of libmilter have no setting: it takes signals, spins when descriptors run out, reads
 * a few bytes at a time, and lets a stalled peer starve its pool. It calls libc by name, and the
 * dynamic linker prefers the program's own symbols. For anything but a connection from the MTA,
 * the functions below do as libc's do.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "milter/libmilter/listener.h"
#include "milter/libmilter/read_ahead.h"

/* Under names of our own, they are free of the attributes and inline twins in libc's headers. */
#define SYMBOL(name) __asm__(name)

int accept_connection(int listener, struct sockaddr *peer, socklen_t *len) SYMBOL("accept");
int poll_any(struct pollfd *requests, nfds_t count, int timeout) SYMBOL("poll");
ssize_t read_any(int descriptor, void *out, size_t size) SYMBOL("read");
int close_any(int descriptor) SYMBOL("close");

/* What a libmilter built with _FORTIFY_SOURCE may call in place of poll and read. */
int poll_checked(struct pollfd *requests, nfds_t count, int timeout, size_t room)
    SYMBOL("__poll_chk");
ssize_t read_checked(int descriptor, void *out, size_t size, size_t room) SYMBOL("__read_chk");

/* glibc's other name for its close. */
int libc_close(int descriptor) SYMBOL("__close");

enum { STALL_MILLISECONDS = 10 };

/* Only libmilter calls accept; libmicrohttpd uses accept4. */
int accept_connection(int listener, struct sockaddr *peer, socklen_t *len)
{
    int connection = accept4(listener, peer, len, SOCK_CLOEXEC);
    int cause = errno;
    if (connection >= 0)
        read_ahead_open(connection);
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
