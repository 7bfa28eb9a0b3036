/*
 * Reduces a name to its shape, in which characters that a reader confuses are the same glyph. Each
 * glyph remembers the bytes that it came from. Thread-safe. It fails only when memory runs out.
 */
#ifndef LOOKALIKE_SHAPE_H
#define LOOKALIKE_SHAPE_H

#include "base/buffer.h"

struct glyph {
    uint32_t letter;
    uint32_t from, to; /* the bytes of the text that it stands for */
};

/* Start from {0}. */
struct shape {
    struct buffer glyphs;
};

static inline struct glyph *shape_glyphs(const struct shape *shape)
{
    return (struct glyph *)shape->glyphs.data;
}

static inline size_t shape_length(const struct shape *shape)
{
    return shape->glyphs.len / sizeof(struct glyph);
}

/* Separators have no glyph. */
static inline bool shape_is_separator(int c)
{
    return c == '-' || c == '.' || c == '_';
}

/*
 * Reads lower-case UTF-8 in two ways: `single` letter by letter, and `paired` with rn, vv and cl as
 * m, w and d. Both are needed, as a typo can split a pair. `paired` stays empty if there is no
 * pair. False when out of memory. The caller frees their glyphs either way.
 */
bool shape_read(struct span text, struct shape *single, struct shape *paired);

/* A letter that some glyphs could be taken for at a glance, though a reader can tell them apart. */
struct similar {
    uint32_t letter;
    uint32_t glyphs;
};

enum { MAX_SIMILAR = 4 };

/* Fills `similar` with the readings of the glyphs from `index` on, and returns how many it has. */
size_t shape_find_similar(const struct shape *shape, size_t index,
                          struct similar similar[MAX_SIMILAR]);

#endif
