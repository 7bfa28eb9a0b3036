/*
 * Unpredictable bytes from the kernel, for query IDs and hash secrets. It is thread-safe. Like
 * arc4random, which older glibc and musl lack, it aborts if the kernel offers no randomness.
 */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdlib.h>
#include <unistd.h>

/* `size` is at most 256. */
static inline void random_fill(void *out, size_t size)
{
    if (getentropy(out, size) != 0)
        abort();
}

#endif
