#include "base/table.h"

#include <stdlib.h>
#include <xxhash.h>

#include "base/random.h"

enum { FIRST_BUCKET_COUNT = 32 };

/* XXH3 has collisions that hold for every seed, so its whole secret is random. */
static unsigned char secret[XXH3_SECRET_SIZE_MIN];

__attribute__((constructor)) static void choose_secret(void)
{
    random_fill(secret, sizeof secret);
}

uint64_t table_hash(struct span key)
{
    return XXH3_64bits_withSecret(key.ptr, key.len, secret, sizeof secret);
}

static struct table_entry **bucket_of(const struct table *table, uint64_t hash)
{
    return &table->buckets[hash & (table->bucket_count - 1)];
}

static void link_entry(struct table *table, struct table_entry *entry)
{
    struct table_entry **bucket = bucket_of(table, entry->hash);
    entry->next = *bucket;
    *bucket = entry;
}

static void grow(struct table *table)
{
    struct table old = *table;
    size_t count = old.bucket_count ? old.bucket_count * 2 : FIRST_BUCKET_COUNT;
    struct table_entry **buckets = calloc(count, sizeof(struct table_entry *));
    if (!buckets)
        return;
    table->buckets = buckets;
    table->bucket_count = count;
    for (size_t i = 0; i < old.bucket_count; i++) {
        for (struct table_entry *entry = old.buckets[i], *next; entry; entry = next) {
            next = entry->next;
            link_entry(table, entry);
        }
    }
    free(old.buckets);
}

void *table_find(const struct table *table, struct span key)
{
    if (table->count == 0)
        return NULL;
    uint64_t hash = table_hash(key);
    for (struct table_entry *entry = *bucket_of(table, hash); entry; entry = entry->next)
        if (entry->hash == hash && span_equal(entry->key, key))
            return entry;
    return NULL;
}

bool table_add(struct table *table, struct table_entry *entry, struct span key)
{
    if (table->count >= table->bucket_count)
        grow(table);
    if (!table->buckets)
        return false;
    entry->key = key;
    entry->hash = table_hash(key);
    link_entry(table, entry);
    table->count++;
    return true;
}

void *table_add_new(struct table *table, struct arena *arena, struct span key, size_t size)
{
    struct table_entry *entry = arena_alloc(arena, size + key.len + 1);
    if (!entry)
        return NULL;
    char *copy = (char *)entry + size;
    span_copy(key, copy, key.len + 1);
    if (table_add(table, entry, span_make(copy, key.len)))
        return entry;
    arena->failed = true;
    return NULL;
}

void table_remove(struct table *table, struct table_entry *entry)
{
    struct table_entry **link = bucket_of(table, entry->hash);
    while (*link != entry)
        link = &(*link)->next;
    *link = entry->next;
    table->count--;
}

void table_free(struct table *table)
{
    free(table->buckets);
    *table = (struct table){0};
}
