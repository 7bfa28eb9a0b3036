/*
 * Helpers for scanners: a search that tests sixteen bytes at a time, and a memory of the last few
 * bytes. The search uses the vector types that GCC and Clang share, so it builds on any processor.
 * Nothing here can fail.
 */
#ifndef BASE_SCAN_H
#define BASE_SCAN_H

#include <endian.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/span.h"

typedef uint8_t scan_bytes __attribute__((vector_size(16)));
typedef int8_t scan_matches __attribute__((vector_size(16)));

static inline scan_bytes scan_load(const char *bytes)
{
    scan_bytes loaded;
    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

/* Returns the index of the first lane that is set, or 16. */
static inline size_t scan_first(scan_matches matches)
{
#ifdef __SSE2__
    return (size_t)__builtin_ctz((unsigned)_mm_movemask_epi8((__m128i)matches) | 1U << 16);
#else
    uint64_t halves[2];
    memcpy(halves, &matches, sizeof halves);
    if (halves[0])
        return (size_t)__builtin_ctzll(le64toh(halves[0])) / 8;
    return halves[1] ? 8 + (size_t)__builtin_ctzll(le64toh(halves[1])) / 8 : 16;
#endif
}

/* SSE2 compares only signed bytes in one step, so the range is moved to start at -128. */
static inline scan_matches scan_is_outside(scan_bytes c, uint8_t first, uint8_t last)
{
    return (scan_matches)(c + (uint8_t)(128 - first)) > (int8_t)(last - first - 128);
}

static inline scan_matches scan_is_not_alnum(scan_bytes c)
{
    return scan_is_outside(c | 0x20, 'a', 'z') & scan_is_outside(c, '0', '9');
}

/* Returns the index of the first byte that passes `test`, or text.len. */
__attribute__((always_inline)) static inline size_t scan_find(struct span text,
                                                              scan_matches (*test)(scan_bytes))
{
    scan_bytes bytes = {0};
    size_t at = 0;
    for (; at + sizeof bytes <= text.len; at += sizeof bytes) {
        memcpy(&bytes, text.ptr + at, sizeof bytes);
        size_t first = scan_first(test(bytes));
        if (first < sizeof bytes)
            return at + first;
    }
    if (text.len >= sizeof bytes) {
        at = text.len - sizeof bytes;
        memcpy(&bytes, text.ptr + at, sizeof bytes);
        return at + scan_first(test(bytes));
    }
    memcpy(&bytes, text.ptr, text.len);
    return span_first(text, scan_first(test(bytes))).len;
}

/* The last eight bytes read, so that a keyword is seen even across two chunks. Start from {0}. */
struct recent {
    uint64_t bytes;
};

static inline void recent_add(struct recent *recent, struct span text)
{
    for (size_t i = text.len > sizeof *recent ? text.len - sizeof *recent : 0; i < text.len; i++)
        recent->bytes = recent->bytes << 8 | (uint8_t)ascii_lower(text.ptr[i]);
}

/* True if the bytes end in `keyword`, which is in lower case and has at most eight bytes. */
static inline bool recent_is(struct recent recent, const char *keyword)
{
    for (size_t i = strlen(keyword); i > 0; i--, recent.bytes >>= 8)
        if ((char)recent.bytes != keyword[i - 1])
            return false;
    return true;
}

#endif
