#include "dkim/tags.h"

#include <stdlib.h>

#include "base/buffer.h"

static bool is_allowed(int byte)
{
    return byte >= ' ' ? byte != 0x7f : byte == '\t' || byte == '\r' || byte == '\n';
}

static bool is_name_character(int byte)
{
    return ascii_is_alnum(byte) || byte == '_';
}

static bool has_duplicate(struct span *names, size_t count)
{
    if (count < 2)
        return false;
    qsort(names, count, sizeof *names, span_compare_for_qsort);
    for (size_t i = 1; i < count; i++)
        if (span_equal(names[i - 1], names[i]))
            return true;
    return false;
}

enum tags_syntax tags_check(struct span tags)
{
    struct buffer names = {0}; /* an array of spans */
    bool ok = span_count(tags, is_allowed) == tags.len && span_trim(tags).len;
    while (ok && span_trim(tags).len) {
        struct span tag = span_cut(&tags, ';');
        struct span name = span_trim(span_first(tag, span_find(tag, '=')));
        ok = span_has(tag, '=') && ascii_is_alpha(span_at(name, 0)) &&
             span_count(name, is_name_character) == name.len;
        buffer_add(&names, span_make(&name, sizeof name));
    }
    bool failed = names.failed;
    ok = ok && !failed && !has_duplicate((void *)names.data, names.len / sizeof(struct span));
    buffer_free(&names);
    return failed ? TAGS_NO_MEMORY : ok ? TAGS_VALID : TAGS_INVALID;
}

bool tags_find(struct span tags, const char *name, struct span *value)
{
    while (tags.len) {
        struct span tag = span_cut(&tags, ';');
        if (span_has(tag, '=') && span_is(span_trim(span_cut(&tag, '=')), name)) {
            *value = span_trim(tag);
            return true;
        }
    }
    return false;
}

struct span tags_value(struct span tags, const char *name, const char *fallback)
{
    struct span value;
    return tags_find(tags, name, &value) ? value : span_of(fallback);
}

size_t tags_list_count(struct span value, struct span item)
{
    size_t count = 0;
    while (value.len)
        count += span_equal_nocase(span_trim(span_cut(&value, ':')), item);
    return count;
}

bool tags_list_has(struct span value, const char *item)
{
    return tags_list_count(value, span_of(item)) > 0;
}
