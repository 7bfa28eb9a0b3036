#include "attachment/helper/outlook/msg_object.h"

#include <stdio.h>

#include "attachment/bytes.h"
#include "attachment/helper/codepage.h"

struct msg_object msg_object_open(struct storage storage, unsigned codepage)
{
    struct msg_object object = {.storage = storage};
    storage_load(storage, MSG_PROPERTY_TABLE, &object.table);
    uint64_t own = msg_number(&object, PROPERTY_CODEPAGE, TYPE_INTEGER);
    if (!own)
        own = msg_number(&object, PROPERTY_HTML_CODEPAGE, TYPE_INTEGER);
    object.codepage = own && own != CODEPAGE_UTF16 ? (unsigned)own : codepage;
    return object;
}

void msg_object_close(struct msg_object *object)
{
    reading_release(object->storage.reading, &object->table);
    reading_release(object->storage.reading, &object->value);
}

uint64_t msg_number(const struct msg_object *object, enum property id, enum property_type type)
{
    enum { ENTRY_SIZE = 16, VALUE_OFFSET = 8 };
    /* The size of the table's header depends on the kind of object, so count from the end. */
    struct span table = buffer_span(&object->table);
    for (size_t at = table.len % ENTRY_SIZE; at < table.len; at += ENTRY_SIZE) {
        if (little_endian_at(table, at, 4) != ((uint32_t)id << 16 | type))
            continue;
        uint64_t high = type == TYPE_TIME ? little_endian_at(table, at + VALUE_OFFSET + 4, 4) : 0;
        return high << 32 | little_endian_at(table, at + VALUE_OFFSET, 4);
    }
    return 0;
}

static bool load(const struct msg_object *object, enum property id, enum property_type type,
                 struct buffer *out)
{
    char name[32];
    snprintf(name, sizeof name, "__substg1.0_%04X%04X", id, type);
    return storage_load(object->storage, name, out);
}

struct span msg_binary(struct msg_object *object, enum property id)
{
    load(object, id, TYPE_BINARY, &object->value);
    return buffer_span(&object->value);
}

struct span msg_string(struct msg_object *object, enum property id)
{
    struct buffer encoded = {0};
    buffer_clear(&object->value);
    if (load(object, id, TYPE_UTF16, &encoded))
        codepage_decode_string(&object->value, CODEPAGE_UTF16, buffer_span(&encoded));
    else if (load(object, id, TYPE_STRING, &encoded))
        codepage_decode_string(&object->value, object->codepage, buffer_span(&encoded));
    reading_release(object->storage.reading, &encoded);
    return buffer_span(&object->value);
}
