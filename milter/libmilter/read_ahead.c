#include "milter/libmilter/read_ahead.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/uio.h>

#include "base/span.h"

enum { MAX_DESCRIPTOR = 1 << 16, BLOCK_SIZE = 8192 };

struct read_ahead {
    bool is_readable; /* poll has said so, and nothing was received since */
    struct span held;
    char block[BLOCK_SIZE];
};

static struct read_ahead *_Atomic by_descriptor[MAX_DESCRIPTOR];

static bool is_in_range(int descriptor)
{
    return descriptor >= 0 && descriptor < MAX_DESCRIPTOR;
}

void read_ahead_open(int connection)
{
    struct read_ahead *ahead = is_in_range(connection) ? malloc(sizeof *ahead) : NULL;
    if (!ahead)
        return;
    ahead->is_readable = false;
    ahead->held = span_of("");
    by_descriptor[connection] = ahead;
}

void read_ahead_close(int descriptor)
{
    if (is_in_range(descriptor))
        free(atomic_exchange(&by_descriptor[descriptor], NULL));
}

static struct read_ahead *find(int descriptor)
{
    return is_in_range(descriptor) ? by_descriptor[descriptor] : NULL;
}

bool read_ahead_is_open(int descriptor)
{
    return find(descriptor) != NULL;
}

int read_ahead_poll(struct pollfd *requests, nfds_t count, int timeout)
{
    struct read_ahead *ahead = count == 1 && requests->events & POLLIN ? find(requests->fd) : NULL;
    if (ahead && (ahead->held.len || ahead->is_readable)) {
        requests->revents = POLLIN;
        return 1;
    }
    struct timespec limit = {timeout / 1000, timeout % 1000 * 1000000L};
    int ready = ppoll(requests, count, timeout < 0 ? NULL : &limit, NULL);
    if (ahead)
        ahead->is_readable = ready > 0 && (requests->revents & ~POLLHUP) == POLLIN;
    return ready;
}

ssize_t read_ahead_read(int descriptor, void *out, size_t size)
{
    struct read_ahead *ahead = find(descriptor);
    if (!ahead)
        return readv(descriptor, &(struct iovec){out, size}, 1);
    if (ahead->held.len == 0) {
        /* Only after a poll: a libmilter that is built to use select would not see what is held. */
        bool fills_block = ahead->is_readable && size < BLOCK_SIZE;
        ahead->is_readable = false;
        ssize_t len = fills_block ? recv(descriptor, ahead->block, BLOCK_SIZE, 0)
                                  : recv(descriptor, out, size, 0);
        if (len <= 0 || !fills_block)
            return len;
        ahead->held = span_make(ahead->block, (size_t)len);
    }
    struct span part = span_first(ahead->held, size);
    memcpy(out, part.ptr, part.len);
    ahead->held = span_skip(ahead->held, part.len);
    return (ssize_t)part.len;
}
