#include "base/span.h"

size_t span_find_last(struct span span, char byte)
{
    const char *found = span.len ? memrchr(span.ptr, byte, span.len) : NULL;
    return found ? (size_t)(found - span.ptr) : span.len;
}

size_t span_find_text(struct span span, const char *text)
{
    /* memmem builds a table first, which costs more than trying a few places by hand. */
    enum { TRIES_BY_HAND = 64 };
    struct span rest = span;
    for (int tries = 0; *text && rest.len && tries < TRIES_BY_HAND; tries++) {
        rest = span_skip(rest, span_find(rest, *text));
        if (span_starts(rest, text))
            return span.len - rest.len;
        rest = span_skip(rest, 1);
    }
    const char *found = rest.len ? memmem(rest.ptr, rest.len, text, strlen(text)) : NULL;
    return found ? (size_t)(found - span.ptr) : span.len;
}

int span_compare(struct span a, struct span b)
{
    size_t common = a.len < b.len ? a.len : b.len;
    int order = common ? memcmp(a.ptr, b.ptr, common) : 0;
    return order ? order : (a.len > b.len) - (a.len < b.len);
}

int span_compare_for_qsort(const void *a, const void *b)
{
    return span_compare(*(const struct span *)a, *(const struct span *)b);
}

struct span span_trim(struct span span)
{
    span = span_skip(span, span_count(span, ascii_is_space));
    while (span.len && ascii_is_space(span.ptr[span.len - 1]))
        span.len--;
    return span;
}

struct span span_cut(struct span *rest, char separator)
{
    struct span before = span_first(*rest, span_find(*rest, separator));
    *rest = span_skip(*rest, before.len + 1);
    return before;
}

bool span_to_number(struct span digits, uint64_t max, uint64_t *number)
{
    if (digits.len == 0 || span_count(digits, ascii_is_digit) != digits.len)
        return false;
    uint64_t value = 0;
    for (size_t i = 0; i < digits.len; i++) {
        uint64_t digit = (uint64_t)(digits.ptr[i] - '0');
        if (digit > max || value > (max - digit) / 10)
            return false;
        value = value * 10 + digit;
    }
    *number = value;
    return true;
}

bool span_copy(struct span span, char *out, size_t size)
{
    bool fits = span.len < size;
    if (fits && span.len)
        memcpy(out, span.ptr, span.len);
    out[fits ? span.len : 0] = '\0';
    return fits;
}
