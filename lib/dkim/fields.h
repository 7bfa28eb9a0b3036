/*
 * Packs a message's header fields into one buffer, in which they wait until it is known whether a
 * signature needs them, and then travel to the sandbox. The buffer reports a lack of memory.
 */
#ifndef DKIM_FIELDS_H
#define DKIM_FIELDS_H

#include "base/buffer.h"

struct packed_field {
    struct span name;
    struct span value; /* all that follows the colon, with its folds */
};

static inline void fields_pack(struct buffer *fields, struct packed_field field)
{
    const size_t lengths[] = {field.name.len, field.value.len};
    buffer_add(fields, span_make(lengths, sizeof lengths));
    buffer_add(fields, field.name);
    buffer_add(fields, field.value);
}

/* Takes the next field off `rest`. Returns false when none is left. */
static inline bool fields_take(struct span *rest, struct packed_field *field)
{
    size_t lengths[2];
    if (rest->len < sizeof lengths)
        return false;
    memcpy(lengths, rest->ptr, sizeof lengths);
    *rest = span_skip(*rest, sizeof lengths);
    field->name = span_first(*rest, lengths[0]);
    *rest = span_skip(*rest, lengths[0]);
    field->value = span_first(*rest, lengths[1]);
    *rest = span_skip(*rest, lengths[1]);
    return true;
}

/* Returns the field at `index`, counting from 0, or an empty one if there are fewer. */
static inline struct packed_field fields_at(struct span fields, size_t index)
{
    for (struct packed_field field; fields_take(&fields, &field); index--)
        if (index == 0)
            return field;
    return (struct packed_field){span_of(""), span_of("")};
}

#endif
