/*
 * A borrowed run of bytes. It may hold NULs and is not terminated. Every operation clamps to the
 * span, so none can read outside it.
 */
#ifndef BASE_SPAN_H
#define BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/ascii.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

struct span {
    const char *ptr;
    size_t len;
};

/* The arguments for "%.*s". */
#define SPAN_ARGS(span) (int)(span).len, (span).ptr

static inline struct span span_make(const void *ptr, size_t len)
{
    return (struct span){ptr ? ptr : "", ptr ? len : 0};
}

/* NULL gives the empty span. */
static inline struct span span_of(const char *text)
{
    return span_make(text, text ? strlen(text) : 0);
}

/* The byte at `index` as 0 to 255, or -1 past the end. */
static inline int span_at(struct span span, size_t index)
{
    return index < span.len ? (unsigned char)span.ptr[index] : -1;
}

static inline struct span span_first(struct span span, size_t count)
{
    return (struct span){span.ptr, count < span.len ? count : span.len};
}

static inline struct span span_skip(struct span span, size_t count)
{
    return count < span.len ? (struct span){span.ptr + count, span.len - count} : span_of("");
}

/* The index of the first `byte`, or span.len. */
static inline size_t span_find(struct span span, char byte)
{
    const char *found = span.len ? memchr(span.ptr, byte, span.len) : NULL;
    return found ? (size_t)(found - span.ptr) : span.len;
}

static inline bool span_has(struct span span, char byte)
{
    return span_find(span, byte) < span.len;
}

static inline bool span_equal(struct span a, struct span b)
{
    return a.len == b.len && (a.len == 0 || memcmp(a.ptr, b.ptr, a.len) == 0);
}

static inline bool span_equal_nocase(struct span a, struct span b)
{
    if (a.len != b.len)
        return false;
    for (size_t i = 0; i < a.len; i++)
        if (ascii_lower(a.ptr[i]) != ascii_lower(b.ptr[i]))
            return false;
    return true;
}

static inline bool span_is(struct span span, const char *text)
{
    return span_equal(span, span_of(text));
}

static inline bool span_is_nocase(struct span span, const char *text)
{
    return span_equal_nocase(span, span_of(text));
}

static inline bool span_starts(struct span span, const char *prefix)
{
    return span_is(span_first(span, strlen(prefix)), prefix);
}

static inline bool span_starts_nocase(struct span span, const char *prefix)
{
    return span_is_nocase(span_first(span, strlen(prefix)), prefix);
}

static inline bool span_ends_nocase(struct span span, const char *suffix)
{
    size_t len = strlen(suffix);
    return span.len >= len && span_is_nocase(span_skip(span, span.len - len), suffix);
}

/* The index of the last `byte`, or span.len. */
size_t span_find_last(struct span span, char byte);

/* The index of the first byte that is one of `bytes`, or span.len. */
static inline size_t span_find_any(struct span span, const char *bytes)
{
    for (size_t i = 0; i < span.len; i++)
        for (const char *byte = bytes; *byte; byte++)
            if (span.ptr[i] == *byte)
                return i;
    return span.len;
}

/* The index of the first `text`, or span.len. */
size_t span_find_text(struct span span, const char *text);

static inline bool span_has_text(struct span span, const char *text)
{
    return span_find_text(span, text) < span.len;
}

/* How many bytes at the start pass `test`. */
static inline size_t span_count(struct span span, bool (*test)(int))
{
    size_t count = 0;
    while (count < span.len && test(span_at(span, count)))
        count++;
    return count;
}

/* The index of the first byte that passes `test`, or span.len. */
static inline size_t span_find_if(struct span span, bool (*test)(int))
{
    size_t index = 0;
    while (index < span.len && !test(span_at(span, index)))
        index++;
    return index;
}

/* Moves up to `count` bytes off `rest`. */
static inline struct span span_take_first(struct span *rest, size_t count)
{
    struct span taken = span_first(*rest, count);
    *rest = (struct span){rest->ptr + taken.len, rest->len - taken.len};
    return taken;
}

/* Moves the bytes that pass `test` off the start of `rest`. */
static inline struct span span_take_while(struct span *rest, bool (*test)(int))
{
    return span_take_first(rest, span_count(*rest, test));
}

/* Takes one byte, or `escape` and the two hexadecimal digits that stand for one. -1 at the end. */
static inline int span_take_byte(struct span *rest, char escape)
{
    int byte = span_at(*rest, 0);
    int escaped = byte == escape ? ascii_hex_pair(span_at(*rest, 1), span_at(*rest, 2)) : -1;
    *rest = span_skip(*rest, escaped >= 0 ? 3 : 1);
    return escaped >= 0 ? escaped : byte;
}

/* Orders by bytes, as strcmp does. */
int span_compare(struct span a, struct span b);
int span_compare_for_qsort(const void *a, const void *b);

/* Removes ASCII white space from both ends. */
struct span span_trim(struct span span);

/* Returns what stands before the first `separator` (or everything), and leaves what follows it. */
struct span span_cut(struct span *rest, char separator);

/* Removes `prefix` and returns true, if `rest` starts with it. */
static inline bool span_take(struct span *rest, const char *prefix)
{
    if (!span_starts(*rest, prefix))
        return false;
    *rest = span_skip(*rest, strlen(prefix));
    return true;
}

static inline bool span_take_nocase(struct span *rest, const char *prefix)
{
    if (!span_starts_nocase(*rest, prefix))
        return false;
    *rest = span_skip(*rest, strlen(prefix));
    return true;
}

/* False unless the span is all digits and their value is at most `max`. */
bool span_to_number(struct span digits, uint64_t max, uint64_t *number);

/* Copies and terminates. False, with `out` empty, if it does not fit. */
bool span_copy(struct span span, char *out, size_t size);

#endif
