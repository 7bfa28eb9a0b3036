/*
 * Keeps answers until they expire, within a capacity in bytes. When it is full, answers that have
 * not been used lately make room. An answer for which there is no memory is simply not kept.
 * Start from {.capacity = ...}. The caller does the locking.
 */
#ifndef DNS_CACHE_H
#define DNS_CACHE_H

#include "base/table.h"
#include "dns/answer.h"

struct dns_cache {
    uint64_t capacity;
    struct table table;
    size_t entry_bytes;
    size_t eviction_hand; /* the next bucket to look at for answers to evict */
    size_t expiry_hand;   /* the next bucket to look at for answers that have expired */
};

/*
 * Returns the fresh answer under this key, or NULL. It is valid until the cache next changes,
 * unless the caller holds it. A denial comes back without its TTL.
 */
const struct dns_answer *cache_find(struct dns_cache *cache, struct span key, int64_t now);

/* Holds the answer for as long as it is kept. The cache must have no answer under this key. */
void cache_store(struct dns_cache *cache, struct span key, const struct dns_answer *answer,
                 int64_t now);

/* The memory in use, counting what malloc and the hash table need. */
size_t cache_bytes(const struct dns_cache *cache);

void cache_free(struct dns_cache *cache);

#endif
