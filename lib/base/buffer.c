#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>

enum { FIRST_CAPACITY = 256 };

bool buffer_reserve(struct buffer *buffer, size_t count)
{
    if (buffer->failed || count > SIZE_MAX / 4 - buffer->len) {
        buffer->failed = true;
        return false;
    }
    if (buffer->len + count < buffer->capacity)
        return true;
    size_t capacity = buffer->capacity ? buffer->capacity : FIRST_CAPACITY;
    while (capacity <= buffer->len + count)
        capacity *= 2;
    char *data = realloc(buffer->data, capacity);
    if (!data) {
        buffer->failed = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, span_of(text));
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
{
    size_t needed = 1;
    while (buffer_reserve(buffer, needed)) {
        size_t room = buffer->capacity - buffer->len;
        va_list copy;
        va_copy(copy, arguments);
        needed = (size_t)vsnprintf(buffer->data + buffer->len, room, format, copy);
        va_end(copy);
        if (needed < room) {
            buffer->len += needed;
            return;
        }
    }
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

const char *buffer_text(struct buffer *buffer)
{
    if (!buffer->data)
        return "";
    buffer->data[buffer->len] = '\0';
    return buffer->data;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}

void buffer_add_bit_names(struct buffer *buffer, const char *const *names, unsigned bits,
                          const char *separator)
{
    const char *before = "";
    for (unsigned i = 0; names[i]; i++) {
        if (bits & 1U << i) {
            buffer_add_text(buffer, before);
            buffer_add_text(buffer, names[i]);
            before = separator;
        }
    }
}
