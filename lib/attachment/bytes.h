/*
 * Reads the numbers and runs of a binary format from a span. Reading past the end is safe: it
 * gives zeros or an empty span, and a cursor remembers it, so a parser checks once for each record.
 */
#ifndef ATTACHMENT_BYTES_H
#define ATTACHMENT_BYTES_H

#include "base/span.h"

/* A span of a string literal that may hold NULs. */
#define SPAN_LITERAL(text) ((struct span){text, sizeof(text) - 1})

static inline bool span_has_at(struct span bytes, size_t offset, struct span wanted)
{
    return span_equal(span_first(span_skip(bytes, offset), wanted.len), wanted);
}

/* The number in `size` bytes (at most 4) at `offset`, with its lowest byte first. */
static inline uint32_t little_endian_at(struct span bytes, size_t offset, size_t size)
{
    struct span digits = span_first(span_skip(bytes, offset), size);
    uint32_t number = 0;
    for (size_t i = digits.len; i > 0; i--)
        number = number << 8 | (uint8_t)digits.ptr[i - 1];
    return number;
}

/* As above, with its highest byte first. */
static inline uint32_t big_endian_at(struct span bytes, size_t offset, size_t size)
{
    struct span digits = span_first(span_skip(bytes, offset), size);
    uint32_t number = 0;
    for (size_t i = 0; i < digits.len; i++)
        number = number << 8 | (uint8_t)digits.ptr[i];
    return number;
}

/* Start from {.rest = ...}. */
struct cursor {
    struct span rest;
    bool overran;
};

/* Takes `size` bytes, or what is left of them. */
static inline struct span cursor_take(struct cursor *cursor, size_t size)
{
    cursor->overran |= cursor->rest.len < size;
    return span_take_first(&cursor->rest, size);
}

/* Takes a little-endian number. */
static inline uint32_t cursor_number(struct cursor *cursor, size_t size)
{
    return little_endian_at(cursor_take(cursor, size), 0, size);
}

#endif
