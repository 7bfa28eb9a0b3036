/*
 * Bytes that grow. Start from {0}. When an allocation fails, `failed` is set and stays set, and
 * later additions are dropped, so a caller checks once, at the end.
 */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stdarg.h>

#include "base/span.h"

struct buffer {
    char *data;
    size_t len;
    size_t capacity;
    bool failed;
};

/* Makes room for `count` more bytes and a terminator. */
bool buffer_reserve(struct buffer *buffer, size_t count);

static inline void buffer_add(struct buffer *buffer, struct span bytes)
{
    bool has_room = buffer->data && !buffer->failed && bytes.len < buffer->capacity - buffer->len;
    if (bytes.len == 0 || !(has_room || buffer_reserve(buffer, bytes.len)))
        return;
    memcpy(buffer->data + buffer->len, bytes.ptr, bytes.len);
    buffer->len += bytes.len;
}

void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static inline void buffer_add_byte(struct buffer *buffer, int byte)
{
    if ((!buffer->failed && buffer->len + 1 < buffer->capacity) || buffer_reserve(buffer, 1))
        buffer->data[buffer->len++] = (char)byte;
}

/* Moves bytes off `rest` until the buffer holds `size`, and returns true if it does. */
static inline bool buffer_fill(struct buffer *buffer, struct span *rest, size_t size)
{
    struct span fitting = span_first(*rest, size - buffer->len);
    buffer_add(buffer, fitting);
    *rest = span_skip(*rest, fitting.len);
    return buffer->len == size;
}

/* Both are valid until the buffer next changes. The text is terminated and never NULL. */
static inline struct span buffer_span(const struct buffer *buffer)
{
    return span_make(buffer->data, buffer->len);
}
const char *buffer_text(struct buffer *buffer);

/* Empties the buffer but keeps its memory, and `failed`. */
static inline void buffer_clear(struct buffer *buffer)
{
    buffer->len = 0;
}

/* Leaves the buffer as {0}. */
void buffer_free(struct buffer *buffer);

/* Adds names[i] for each bit 1 << i that is set, with `separator` between. NULL ends `names`. */
void buffer_add_bit_names(struct buffer *buffer, const char *const *names, unsigned bits,
                          const char *separator);

#endif
