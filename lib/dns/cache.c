/*
 * Nearly every answer says that a name has no record, so the entries are made small for that case:
 * all denials share one static answer, and eviction needs no list. It is the CLOCK algorithm. A
 * hand goes round the hash table, takes one credit from each entry, and evicts those without any.
 */
#include "dns/cache.h"

#include <assert.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/clock.h"

enum { MAX_TTL = 3600, FAILURE_TTL = 5 };
enum { CREDIT_WHEN_STORED = 1, CREDIT_WHEN_USED = 3 };
/* Looking at a few buckets for each new entry keeps expired entries from filling the cache. */
enum { EXPIRY_BUCKETS_PER_STORE = 4 };

struct entry {
    struct table_entry in_table;
    const struct dns_answer *answer;
    uint64_t expires : 46; /* in milliseconds */
    uint64_t credit : 2;
    char key[];
};

static size_t entry_size(size_t key_len)
{
    return MAX(offsetof(struct entry, key) + key_len, sizeof(struct entry));
}

/* malloc adds one word to each block, and rounds the sum up to two words. */
static size_t block_size(size_t size)
{
    return size ? roundup(size + sizeof(size_t), 2 * sizeof(size_t)) : 0;
}

static size_t memory_of(const struct entry *entry)
{
    return block_size(entry_size(entry->in_table.key.len)) + block_size(entry->answer->size);
}

size_t cache_bytes(const struct dns_cache *cache)
{
    return cache->entry_bytes + cache->table.bucket_count * sizeof(struct table_entry *);
}

static bool has_expired(const struct entry *entry, int64_t now)
{
    return (int64_t)entry->expires <= now / MILLISECOND;
}

static void evict(struct dns_cache *cache, struct entry *entry)
{
    table_remove(&cache->table, &entry->in_table);
    cache->entry_bytes -= memory_of(entry);
    dns_answer_free(entry->answer);
    free(entry);
}

/*
 * Takes `cost` credits from each entry in the bucket under the hand, and moves the hand on. An
 * entry that has too few credits, or has expired, is evicted.
 */
static void sweep_bucket(struct dns_cache *cache, size_t *hand, unsigned cost, int64_t now)
{
    struct table_entry *next = cache->table.buckets[(*hand)++ % cache->table.bucket_count];
    while (next) {
        struct entry *entry = (struct entry *)next;
        next = next->next;
        if (entry->credit < cost || has_expired(entry, now))
            evict(cache, entry);
        else
            entry->credit -= cost;
    }
}

const struct dns_answer *cache_find(struct dns_cache *cache, struct span key, int64_t now)
{
    struct entry *entry = table_find(&cache->table, key);
    if (!entry)
        return NULL;
    if (has_expired(entry, now)) {
        evict(cache, entry);
        return NULL;
    }
    entry->credit = CREDIT_WHEN_USED;
    return entry->answer;
}

static int64_t lifetime_of(const struct dns_answer *answer)
{
    if (answer->outcome == DNS_NO_MEMORY)
        return 0;
    return (dns_failed(answer) ? FAILURE_TTL : MIN(answer->ttl, MAX_TTL)) * SECOND;
}

static void make_room(struct dns_cache *cache, int64_t now)
{
    for (int i = 0; i < EXPIRY_BUCKETS_PER_STORE; i++)
        sweep_bucket(cache, &cache->expiry_hand, 0, now);
    while (cache->table.count > 0 && cache_bytes(cache) > cache->capacity)
        sweep_bucket(cache, &cache->eviction_hand, 1, now);
    if (cache->table.count == 0)
        table_free(&cache->table);
}

void cache_store(struct dns_cache *cache, struct span key, const struct dns_answer *answer,
                 int64_t now)
{
    assert(!table_find(&cache->table, key));
    int64_t lifetime = lifetime_of(answer);
    if (answer->outcome == DNS_NO_RECORDS && !answer->alias)
        answer = dns_denial(answer->authentic);
    if (lifetime == 0 || answer->size >= cache->capacity)
        return;
    struct entry *entry = malloc(entry_size(key.len));
    if (!entry)
        return;
    entry->expires = (uint64_t)((now + lifetime) / MILLISECOND);
    entry->credit = CREDIT_WHEN_STORED;
    memcpy(entry->key, key.ptr, key.len);
    if (!table_add(&cache->table, &entry->in_table, span_make(entry->key, key.len))) {
        free(entry);
        return;
    }
    entry->answer = dns_answer_hold(answer);
    cache->entry_bytes += memory_of(entry);
    make_room(cache, now);
}

void cache_free(struct dns_cache *cache)
{
    while (cache->table.count > 0)
        sweep_bucket(cache, &cache->eviction_hand, 0, INT64_MAX);
    table_free(&cache->table);
}
