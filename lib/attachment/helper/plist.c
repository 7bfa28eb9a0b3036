#include "attachment/helper/plist.h"

#include "attachment/bytes.h"
#include "attachment/helper/codepage.h"

/* Numbers have up to 8 bytes. The higher ones are zero in any file that fits in a message. */
static size_t take_number(struct cursor *cursor, size_t size)
{
    return big_endian_at(cursor_take(cursor, size), size > 4 ? size - 4 : 0, 4);
}

/* Returns false if the object is cut short. */
static bool read_object(struct reading *reading, struct span object)
{
    enum { ASCII = 5, UTF16 = 6, LONG = 0xf };
    struct cursor cursor = {.rest = object};
    size_t marker = take_number(&cursor, 1), type = marker >> 4, count = marker & 0xf;
    if (type != ASCII && type != UTF16)
        return !cursor.overran;
    if (count == LONG)
        count = take_number(&cursor, (size_t)1 << (take_number(&cursor, 1) & 3));
    struct span bytes = cursor_take(&cursor, type == UTF16 ? 2 * count : count);
    if (!reading_count_bytes(reading, bytes.len))
        return false;
    struct buffer text = {0};
    codepage_decode(&text, type == UTF16 ? CODEPAGE_UTF16_BIG : CODEPAGE_LATIN1, bytes);
    if (span_has(buffer_span(&text), ':'))
        reading_url(reading, RECORD_LINK, buffer_span(&text));
    reading_release(reading, &text);
    return !cursor.overran;
}

/* The trailer points to a table of all objects, so the tree that they form need not be followed. */
void plist_read(struct reading *reading, struct span content)
{
    enum { TRAILER_SIZE = 26 };
    struct cursor trailer = {.rest = span_skip(content, content.len - TRAILER_SIZE)};
    size_t offset_size = take_number(&trailer, 1);
    cursor_take(&trailer, 1); /* the size of a reference */
    size_t count = take_number(&trailer, 8);
    cursor_take(&trailer, 8); /* the root */
    struct cursor table = {.rest = span_skip(content, take_number(&trailer, 8))};
    bool is_whole = offset_size > 0 && count > 0;
    for (; count && is_whole; count--)
        is_whole = read_object(reading, span_skip(content, take_number(&table, offset_size))) &&
                   !table.overran;
    if (!is_whole)
        reading_incomplete(reading);
}
