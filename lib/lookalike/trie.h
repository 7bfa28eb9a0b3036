/*
 * An index of shapes, in which a search costs about the same however many there are. Start from
 * {0}. Adding fails when memory runs out; searching cannot fail, and is thread-safe once all are
 * added.
 */
#ifndef LOOKALIKE_TRIE_H
#define LOOKALIKE_TRIE_H

#include "lookalike/shape.h"

struct trie {
    struct buffer nodes;
    struct buffer items;
};

/* How a piece of a name differs from the shape that it was taken for. */
struct typo {
    enum {
        TYPO_NONE,
        TYPO_SIMILAR, /* letters replaced by ones that are much like them, such as q for g */
        TYPO_DOUBLED,
        TYPO_SWAPPED,
        TYPO_INSERTED,
        TYPO_OTHER, /* a letter omitted or replaced */
    } kind;
    unsigned count; /* only similar letters can be more than one */
};

struct trie_search {
    const struct shape *shape;
    size_t start;
    bool allow_typo;
    /* The glyphs from `start` up to `end` spell the shape of `item`. May repeat itself. */
    void (*found)(const struct trie_search *search, const void *item, size_t end, struct typo typo);
    void *context;
};

/* Items may share a shape. The trie does not own them. False when out of memory. */
bool trie_add(struct trie *trie, const struct shape *shape, const void *item);

/* Finds every shape that begins at the search's `start`, perhaps with a typo. */
void trie_search(const struct trie *trie, const struct trie_search *search);

void trie_free(struct trie *trie);

#endif
