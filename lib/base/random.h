/*
 * Unpredictable bytes from the kernel, for query IDs and hash secrets. It is thread-safe. Like
 * arc4random, which older glibc and musl lack, it aborts if the kernel offers no randomness.
 */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stddef.h>

void random_fill(void *out, size_t size);

#endif
