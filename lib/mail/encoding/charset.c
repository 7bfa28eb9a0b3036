#include "mail/encoding/charset.h"

#include <assert.h>
#include <errno.h>
#include <unistr.h>

#include "base/scan.h"
#include "mail/encoding/converter.h"

/*
 * Text is converted in blocks of one size, so that neither sniffing nor iconv's recovery from
 * errors depends on how the input was cut.
 */
enum { BLOCK = CHARSET_HEAD_SIZE, UTF8_MAX = 4 };

/* The work (mail/quota.h) that each step costs. */
enum { ICONV_BYTE_WORK = 8, INVALID_BYTE_WORK = 20, ICONV_ERROR_WORK = 80 };

struct decoder {
    struct stream stream;
    struct quota *quota;
    struct charset charset;
    bool is_markup;
    bool sniffed;
    bool trust_width;  /* both the label and a BOM say UTF-16 or UTF-32 */
    iconv_t converter; /* NULL until needed */
    struct buffer block;
};

uint32_t charset_windows_1252(uint8_t byte)
{
    static const uint16_t from_0x80[32] = {
        0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
        0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

static inline scan_matches is_beyond_ascii(scan_bytes c)
{
    return (scan_matches)c < 0;
}

static size_t count_ascii(struct span bytes)
{
    return scan_find(bytes, is_beyond_ascii);
}

/* Reads UTF-8, and invalid bytes as Windows-1252. Returns the start of a character that was cut. */
static struct span convert_by_default(struct decoder *decoder, struct span bytes, bool is_last)
{
    enum { CUT_SHORT = -2 };
    size_t valid = 0;
    while ((valid += count_ascii(span_skip(bytes, valid))) < bytes.len) {
        ucs4_t character = 0;
        int len = u8_mbtoucr(&character, (const uint8_t *)bytes.ptr + valid, bytes.len - valid);
        if (len > 0) {
            valid += (size_t)len;
            continue;
        }
        if (len == CUT_SHORT && !is_last)
            break;
        quota_spend(decoder->quota, INVALID_BYTE_WORK);
        uint8_t utf8[UTF8_MAX];
        len = u8_uctomb(utf8, charset_windows_1252((uint8_t)bytes.ptr[valid]), sizeof utf8);
        stream_write(decoder->stream.next, span_first(bytes, valid));
        stream_write(decoder->stream.next, span_make(utf8, (size_t)len));
        bytes = span_skip(bytes, valid + 1);
        valid = 0;
    }
    stream_write(decoder->stream.next, span_first(bytes, valid));
    return span_skip(bytes, valid);
}

static size_t unit_size(const struct decoder *decoder)
{
    size_t wide_unit = charset_wide_unit(&decoder->charset);
    return wide_unit ? wide_unit : 1;
}

/* Returns errno, or 0 when all was converted. With NULL bytes it flushes the converter. */
static int run_iconv(struct decoder *decoder, struct span *bytes)
{
    char out[2 * BLOCK];
    char *end = out;
    size_t room = sizeof out;
    char *in = bytes ? (char *)bytes->ptr : NULL;
    size_t left = bytes ? bytes->len : 0;
    int problem = iconv(decoder->converter, &in, &left, &end, &room) == (size_t)-1 ? errno : 0;
    if (bytes)
        *bytes = span_make(in, left);
    /* iconv lets values beyond Unicode through, so its output is validated too. */
    convert_by_default(decoder, span_make(out, sizeof out - room), true);
    return problem;
}

static struct span convert_by_iconv(struct decoder *decoder, struct span bytes, bool is_last)
{
    quota_spend(decoder->quota, ICONV_BYTE_WORK * bytes.len);
    while (bytes.len) {
        int problem = run_iconv(decoder, &bytes);
        if (problem == 0 || problem == E2BIG)
            continue;
        if (problem == EINVAL && !is_last && bytes.len < BLOCK / 2)
            return bytes;
        /* An ASCII byte that iconv refuses may start a link, so we reset the shift state and keep
         * it. */
        bool is_ascii = unit_size(decoder) == 1 && bytes.len && span_at(bytes, 0) < 0x80;
        if (is_ascii)
            run_iconv(decoder, NULL);
        stream_write(decoder->stream.next, is_ascii ? span_first(bytes, 1) : span_of("\ufffd"));
        bytes = span_skip(bytes, unit_size(decoder));
        quota_spend(decoder->quota, ICONV_ERROR_WORK);
    }
    if (is_last)
        run_iconv(decoder, NULL);
    return bytes;
}

static bool keeps_ascii(iconv_t converter)
{
    char sample[] = "http";
    char out[sizeof sample] = "";
    char *in = sample;
    char *end = out;
    size_t left = strlen(sample);
    size_t room = left;
    iconv(converter, &in, &left, &end, &room);
    iconv(converter, NULL, NULL, &end, &room);
    iconv(converter, NULL, NULL, NULL, NULL);
    return strcmp(out, sample) == 0;
}

/* Opens the converter at the first block that needs it. An EBCDIC label on ASCII text is dropped.
 */
static void choose_converter(struct decoder *decoder, struct span block)
{
    enum charset_family family = decoder->charset.family;
    bool is_ascii = count_ascii(block) == block.len;
    if (family == CHARSET_EXTENDS_ASCII && is_ascii)
        return;
    if (unit_size(decoder) > 1 && !decoder->trust_width && !span_has(block, '\0'))
        return;
    decoder->converter = converter_open(&decoder->charset, decoder->quota);
    if (decoder->converter && family == CHARSET_OTHER && is_ascii &&
        !keeps_ascii(decoder->converter)) {
        iconv_close(decoder->converter);
        decoder->converter = NULL;
    }
    if (!decoder->converter)
        decoder->charset.family = CHARSET_DEFAULT;
}

static void convert_block(struct decoder *decoder, bool is_last)
{
    struct span block = buffer_span(&decoder->block);
    if (!decoder->sniffed) {
        decoder->trust_width = unit_size(decoder) > 1 && span_at(block, 0) >= 0xfe;
        decoder->charset = charset_sniff(decoder->charset, block, decoder->is_markup);
        decoder->sniffed = true;
    }
    enum charset_family family = decoder->charset.family;
    if (!decoder->converter && family != CHARSET_UNSTATED && family != CHARSET_DEFAULT)
        choose_converter(decoder, block);
    /* A later block may yet prove to be UTF-16, so no odd byte is carried over into it. */
    struct span left = decoder->converter
                           ? convert_by_iconv(decoder, block, is_last)
                           : convert_by_default(decoder, block, is_last || unit_size(decoder) > 1);
    /* What is left must leave room in the block, or charset_write would never advance. */
    assert(left.len < BLOCK);
    if (left.len)
        memmove(decoder->block.data, left.ptr, left.len);
    decoder->block.len = left.len;
}

static void charset_write(void *self, struct span bytes)
{
    struct decoder *decoder = self;
    while (bytes.len && !decoder->block.failed)
        if (buffer_fill(&decoder->block, &bytes, BLOCK))
            convert_block(decoder, false);
}

static void charset_finish(void *self)
{
    struct decoder *decoder = self;
    if (decoder->block.len || decoder->converter)
        convert_block(decoder, true);
    note_if_failed(decoder->quota->limits, &decoder->block);
}

static void charset_release(void *self)
{
    struct decoder *decoder = self;
    if (decoder->converter)
        iconv_close(decoder->converter);
    buffer_free(&decoder->block);
}

struct stream *charset_stream(struct charset declared, bool is_markup, struct stream *next,
                              struct quota *quota)
{
    static const struct stream_type type = {sizeof(struct decoder), charset_write, charset_finish,
                                            charset_release};
    struct decoder *decoder = stream_before(next, &type, quota->limits);
    if (!decoder)
        return NULL;
    decoder->quota = quota;
    decoder->charset = declared;
    decoder->is_markup = is_markup;
    return &decoder->stream;
}

bool charset_may_hide_ascii(struct charset declared, struct span head, bool is_markup,
                            struct quota *quota)
{
    struct charset charset = charset_sniff(declared, head, is_markup);
    if (charset.family != CHARSET_OTHER)
        return charset_wide_unit(&charset) > 0;
    iconv_t converter = converter_open(&charset, quota);
    if (!converter)
        return false;
    bool hides_ascii = !keeps_ascii(converter);
    iconv_close(converter);
    return hides_ascii;
}

static void blank_nuls(void *self, struct span bytes)
{
    struct stream *stream = self;
    for (; bytes.len; bytes = span_skip(bytes, BLOCK)) {
        char out[BLOCK];
        struct span slice = span_first(bytes, BLOCK);
        for (size_t i = 0; i < slice.len; i++)
            out[i] = (char)(slice.ptr[i] ? slice.ptr[i] : ' ');
        stream_write(stream->next, span_make(out, slice.len));
    }
}

struct stream *charset_ascii_stream(struct stream *next, struct quota *quota)
{
    static const struct stream_type type = {.size = sizeof(struct stream), .write = blank_nuls};
    next = charset_stream((struct charset){.family = CHARSET_DEFAULT}, false, next, quota);
    if (next)
        ((struct decoder *)next)->sniffed = true;
    return stream_before(next, &type, quota->limits);
}

void charset_add_utf8(struct buffer *out, struct span label, struct span bytes, struct quota *quota)
{
    if (bytes.len == 0 ||
        (label.len == 0 && count_ascii(bytes) == bytes.len && !span_has(bytes, '\033'))) {
        buffer_add(out, bytes);
        return;
    }
    stream_read_all(charset_stream(charset_of_label(label), false,
                                   collecting_stream(out, quota->limits), quota),
                    bytes);
}
