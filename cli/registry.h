/*
 * Owns structs that are made on first use and found by a key. Each has a table_entry as its first
 * member, whose key is a terminated copy. Start from {0}.
 */
#ifndef CLI_REGISTRY_H
#define CLI_REGISTRY_H

#include "base/table.h"
#include "cli/need.h"

struct registry {
    struct table table;
    struct arena arena;
    void **items; /* in the order of their making; the caller may sort them */
    size_t count;
};

/* Returns the struct under `key`. If there is none, adds a zeroed one of `size` bytes. */
void *registry_get(struct registry *registry, struct span key, size_t size);

void registry_free(struct registry *registry);

#endif
