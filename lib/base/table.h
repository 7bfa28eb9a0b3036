/*
 * A hash table from bytes to the caller's structs, each of which has a table_entry as its FIRST
 * member. Start from {0}. The table owns neither entries nor keys. The hash has a random seed, so a
 * sender cannot choose colliding names. Concurrent readers are safe; writers need a lock.
 */
#ifndef BASE_TABLE_H
#define BASE_TABLE_H

#include "base/arena.h"

struct table_entry {
    struct table_entry *next;
    struct span key;
    uint64_t hash;
};

struct table {
    struct table_entry **buckets;
    size_t bucket_count;
    size_t count;
};

/* The same for equal bytes within one process. */
uint64_t table_hash(struct span key);

/* The struct stored under `key`, or NULL. */
void *table_find(const struct table *table, struct span key);

/* `key` must be new to the table and outlive the entry. False when out of memory. */
bool table_add(struct table *table, struct table_entry *entry, struct span key);

/*
 * Adds a zeroed struct of `size` bytes under a terminated copy of `key`, which must be new to the
 * table. Both live in the arena. NULL when out of memory, which sets the arena's `failed`.
 */
void *table_add_new(struct table *table, struct arena *arena, struct span key, size_t size);

void table_remove(struct table *table, struct table_entry *entry);
void table_free(struct table *table);

#endif
