/*
 * Memory that is freed all at once. Start from {0}. A failed allocation returns NULL and sets
 * `failed`, which stays set. Not thread-safe.
 */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include "base/buffer.h"

struct arena {
    struct arena_block *blocks;
    bool failed;
};

/* Returns zeroed memory that is aligned for any type. */
void *arena_alloc(struct arena *arena, size_t size);

/* Returns a copy that ends in a NUL. */
char *arena_copy(struct arena *arena, struct span text);

/* Moves a buffer's text into the arena, and frees the buffer. Its failure becomes the arena's. */
char *arena_keep(struct arena *arena, struct buffer *text);

void arena_free(struct arena *arena);

#endif
