#include "attachment/helper/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include "attachment/helper/file.h"
#include "attachment/kind.h"

/* False unless all of the input was decompressed. */
static bool decompress(struct reading *reading, z_stream *zlib, struct buffer *out)
{
    enum { STEP = 64 << 10 };
    while (out->len < MAX_ATTACHMENT_SIZE && buffer_reserve(out, STEP)) {
        zlib->next_out = (Bytef *)out->data + out->len;
        zlib->avail_out = STEP;
        int status = inflate(zlib, Z_NO_FLUSH);
        out->len += STEP - zlib->avail_out;
        if (!reading_count_bytes(reading, STEP - zlib->avail_out))
            return false;
        if (status == Z_STREAM_END) {
            /* Several gzip files in a row count as one. gunzip ignores anything else after it. */
            if (attachment_kind_of(span_make(zlib->next_in, zlib->avail_in)) != ATTACHMENT_GZIP)
                return true;
            status = inflateReset(zlib);
        }
        if (status != Z_OK)
            return false;
    }
    return false;
}

void gzip_read(struct reading *reading, struct span content)
{
    enum { GZIP_FORMAT = 16 };
    z_stream zlib = {.next_in = (const Bytef *)content.ptr, .avail_in = (uInt)content.len};
    if (inflateInit2(&zlib, GZIP_FORMAT + MAX_WBITS) != Z_OK) {
        reading_incomplete(reading);
        return;
    }
    char name[256] = "";
    gz_header header = {.name = (Bytef *)name, .name_max = sizeof name - 1};
    inflateGetHeader(&zlib, &header);
    struct buffer file = {0};
    if (!decompress(reading, &zlib, &file))
        reading_incomplete(reading);
    inflateEnd(&zlib);
    file_read(reading, span_of(name), buffer_span(&file));
    reading_release(reading, &file);
}
