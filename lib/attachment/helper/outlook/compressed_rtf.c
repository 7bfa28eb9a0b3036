#include "attachment/helper/outlook/compressed_rtf.h"

#include <zlib.h>

#include "attachment/bytes.h"

enum { WINDOW_SIZE = 4096, SHORTEST_MATCH = 2 };

/* The format fills its window with this text before it starts. */
#define FIRST_WINDOW                                                                               \
    "{\\rtf1\\ansi\\mac\\deff0\\deftab720{\\fonttbl;}{\\f0\\fnil \\froman \\fswiss \\fmodern "     \
    "\\fscript \\fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\\colortbl\\red0\\green0"   \
    "\\blue0\r\n\\par \\pard\\plain\\f0\\fs20\\b\\i\\u\\tab\\tx"

struct window {
    char bytes[WINDOW_SIZE];
    size_t end;
};

static void put(struct window *window, struct buffer *out, char byte)
{
    window->bytes[window->end] = byte;
    window->end = (window->end + 1) % WINDOW_SIZE;
    buffer_add_byte(out, byte);
}

/*
 * Each bit of a control byte says whether a literal byte or a reference into the window follows. A
 * reference to the window's write position marks the end of the data.
 */
static void expand(struct span data, struct buffer *out)
{
    struct window window = {FIRST_WINDOW, sizeof FIRST_WINDOW - 1};
    struct cursor cursor = {.rest = data};
    while (cursor.rest.len) {
        uint32_t control = cursor_number(&cursor, 1);
        for (int bit = 0; bit < 8 && cursor.rest.len; bit++) {
            if (!(control >> bit & 1)) {
                put(&window, out, (char)cursor_number(&cursor, 1));
                continue;
            }
            uint32_t match = big_endian_at(cursor_take(&cursor, 2), 0, 2);
            size_t offset = match >> 4, length = (match & 0xf) + SHORTEST_MATCH;
            if (offset == window.end)
                return;
            for (size_t i = 0; i < length; i++)
                put(&window, out, window.bytes[(offset + i) % WINDOW_SIZE]);
        }
    }
}

/* This is zlib's CRC without the inversions at its start and its end. */
static uint32_t checksum(struct span data)
{
    return ~(uint32_t)crc32_z(UINT32_MAX, (const Bytef *)data.ptr, data.len);
}

void compressed_rtf_expand(struct reading *reading, struct span compressed, struct buffer *out)
{
    struct cursor header = {.rest = compressed};
    struct cursor body = {.rest = span_first(span_skip(compressed, 4), cursor_number(&header, 4))};
    cursor_take(&body, 4); /* the size of the RTF */
    struct span method = cursor_take(&body, 4);
    uint32_t stated_checksum = cursor_number(&body, 4);
    size_t start = out->len;
    if (span_is(method, "MELA")) {
        buffer_add(out, body.rest);
        return;
    }
    if (span_is(method, "LZFu"))
        expand(body.rest, out);
    if (!span_is(method, "LZFu") || checksum(body.rest) != stated_checksum)
        reading_incomplete(reading);
    reading_count_bytes(reading, out->len - start);
}
