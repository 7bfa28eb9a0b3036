#include "attachment/helper/office/moniker.h"

#include "attachment/bytes.h"
#include "attachment/helper/codepage.h"

#define URL_MONIKER_CLASS "\xe0\xc9\xea\x79\xf9\xba\xce\x11\x8c\x82\x00\xaa\x00\x4b\xa9\x0b"

void monikers_read(struct reading *reading, struct span stream)
{
    const struct span class_id = SPAN_LITERAL(URL_MONIKER_CLASS);
    struct buffer url = {0};
    for (const char *found; (found = memmem(stream.ptr, stream.len, class_id.ptr, class_id.len));) {
        struct cursor cursor = {.rest = span_skip(stream, (size_t)(found - stream.ptr))};
        cursor_take(&cursor, class_id.len);
        struct span utf16 = cursor_take(&cursor, cursor_number(&cursor, 4));
        buffer_clear(&url);
        codepage_decode_string(&url, CODEPAGE_UTF16, utf16);
        reading_url(reading, RECORD_LINK, buffer_span(&url));
        if (cursor.overran)
            reading_incomplete(reading);
        stream = cursor.rest;
    }
    reading_release(reading, &url);
}
