#include "mail/encoding/transfer.h"

#include <assert.h>

/* This many bytes are decoded at a time, on the stack, at each level of nested messages. */
enum { SLICE = 2048 };

/* Each character's value plus one; 0 outside the alphabet. */
static const uint8_t base64_values[256] = {
    ['A'] = 1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11,         12,         13,
    ['N'] = 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24,         25,         26,
    ['a'] = 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37,         38,         39,
    ['n'] = 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50,         51,         52,
    ['0'] = 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, ['+'] = 63, ['/'] = 64,
};

static uint32_t base64_value(char c)
{
    return base64_values[(uint8_t)c] - 1U;
}

/* Packs six-bit values into bytes. */
struct sextets {
    uint32_t bits;
    unsigned count;
};

static size_t add_sextet(struct sextets *held, uint32_t value, char *out)
{
    assert(value < 64 && held->count < 8);
    held->bits = held->bits << 6 | value;
    held->count += 6;
    if (held->count < 8)
        return 0;
    held->count -= 8;
    *out = (char)(held->bits >> held->count);
    return 1;
}

/*
 * Some senders encode a text piece by piece, so "=" may stand midway and starts a new group. It
 * cannot follow a group's first character, and is ignored there.
 */
static void add_padding(struct sextets *held)
{
    if (held->count != 6)
        held->count = 0;
}

void base64_add_decoded(struct buffer *out, struct span text)
{
    struct sextets held = {0};
    if (!buffer_reserve(out, text.len))
        return;
    for (size_t i = 0; i < text.len; i++) {
        char c = text.ptr[i];
        uint32_t value = base64_value(c == '-' ? '+' : c == '_' ? '/' : c);
        if (value < 64)
            out->len += add_sextet(&held, value, out->data + out->len);
        else if (c == '=')
            add_padding(&held);
    }
}

struct base64 {
    struct stream stream;
    struct sextets held;
    enum { LINE_START, LINE_DASH, LINE_DATA, LINE_RULE } line;
};

/* A line that starts with "--" is a stray boundary or a footer's rule, and must not be decoded. */
static size_t add_base64_character(struct base64 *decoder, char c, char *out)
{
    if (c == '\n') {
        decoder->line = LINE_START;
    } else if (c == '-' && decoder->line == LINE_START) {
        decoder->line = LINE_DASH;
    } else if (c == '-' && decoder->line == LINE_DASH) {
        decoder->line = LINE_RULE;
        decoder->held.count = 0;
        *out = '\n';
        return 1;
    } else if (decoder->line != LINE_RULE && !ascii_is_space(c)) {
        decoder->line = LINE_DATA;
        if (base64_value(c) < 64)
            return add_sextet(&decoder->held, base64_value(c), out);
        if (c == '=')
            add_padding(&decoder->held);
    }
    return 0;
}

/* Decodes the undamaged groups of four at the start, and returns how many there were. */
static size_t decode_groups(struct span text, char *out)
{
    size_t groups = 0;
    for (; groups < text.len / 4; groups++, out += 3) {
        const char *in = text.ptr + 4 * groups;
        uint32_t bits = base64_value(in[0]) << 18 | base64_value(in[1]) << 12 |
                        base64_value(in[2]) << 6 | base64_value(in[3]);
        if (bits >> 24)
            break;
        out[0] = (char)(bits >> 16);
        out[1] = (char)(bits >> 8);
        out[2] = (char)bits;
    }
    return groups;
}

static void base64_write(void *self, struct span bytes)
{
    struct base64 *decoder = self;
    for (; bytes.len && !decoder->stream.next->wants_no_more; bytes = span_skip(bytes, SLICE)) {
        char out[SLICE];
        size_t len = 0;
        for (struct span slice = span_first(bytes, SLICE); slice.len; slice = span_skip(slice, 1)) {
            if (decoder->held.count == 0 && decoder->line == LINE_DATA) {
                size_t groups = decode_groups(slice, out + len);
                slice = span_skip(slice, 4 * groups);
                len += 3 * groups;
            }
            if (slice.len)
                len += add_base64_character(decoder, slice.ptr[0], out + len);
        }
        stream_write(decoder->stream.next, span_make(out, len));
    }
}

/* Quoted-printable and percent-encoding: an escape character and two hexadecimal digits. */
struct escaped {
    struct stream stream;
    char escape;
    char held[2]; /* the escape, then its first digit or a blank */
    size_t held_len;
};

static void flush_escape(void *self)
{
    struct escaped *decoder = self;
    stream_write(decoder->stream.next, span_make(decoder->held, decoder->held_len));
    decoder->held_len = 0;
}

/*
 * Takes the next character after an escape character. Returns false if this is not an escape
 * sequence after all: the caller then passes the held characters on as they are.
 */
static bool continue_escape(struct escaped *decoder, char c)
{
    assert(decoder->held_len == 1 || decoder->held_len == 2);
    int previous = decoder->held_len == 2 ? decoder->held[1] : -1;
    bool is_first_digit = decoder->held_len == 1 && ascii_hex_value(c) >= 0;
    bool is_soft_break =
        decoder->escape == '=' && ascii_hex_value(previous) < 0 && ascii_is_space(c);
    if (is_soft_break || is_first_digit) {
        decoder->held[1] = c;
        decoder->held_len = c == '\n' ? 0 : 2;
        return true;
    }
    int byte = ascii_hex_pair(previous, c);
    if (byte >= 0)
        stream_write_byte(decoder->stream.next, (char)byte);
    /* A soft line break may end in a bare CR, and then leaves nothing to pass on. */
    if (byte >= 0 || previous == '\r')
        decoder->held_len = 0;
    return byte >= 0;
}

static void escaped_write(void *self, struct span bytes)
{
    struct escaped *decoder = self;
    while (bytes.len) {
        if (decoder->held_len == 0) {
            size_t plain = span_find(bytes, decoder->escape);
            stream_write(decoder->stream.next, span_first(bytes, plain));
            decoder->held[0] = decoder->escape;
            decoder->held_len = plain < bytes.len;
            bytes = span_skip(bytes, plain + 1);
        } else if (continue_escape(decoder, bytes.ptr[0])) {
            bytes = span_skip(bytes, 1);
        } else {
            flush_escape(decoder);
        }
    }
}

struct uuencoded {
    struct stream stream;
    struct sextets held;
    bool in_line;
    unsigned wanted; /* bytes that the line still holds */
};

/*
 * The first character of a line says how many bytes it holds. A line that starts in lower case,
 * such as "begin" or "end", holds none.
 */
static void uuencoded_write(void *self, struct span bytes)
{
    struct uuencoded *decoder = self;
    for (size_t i = 0; i < bytes.len; i++) {
        int c = span_at(bytes, i);
        uint32_t value = (uint32_t)(c - ' ') & 63;
        char byte = 0;
        if (c == '\n' || c == '\r') {
            decoder->in_line = false;
        } else if (!decoder->in_line) {
            decoder->in_line = true;
            decoder->held.count = 0;
            decoder->wanted = c > ' ' && c < '`' ? value : 0;
        } else if (decoder->wanted && add_sextet(&decoder->held, value, &byte)) {
            decoder->wanted--;
            stream_write_byte(decoder->stream.next, byte);
        }
    }
}

struct stream *transfer_stream(enum transfer_encoding encoding, struct stream *next,
                               unsigned *limits)
{
    static const struct stream_type base64 = {.size = sizeof(struct base64), .write = base64_write};
    static const struct stream_type uuencoded = {.size = sizeof(struct uuencoded),
                                                 .write = uuencoded_write};
    static const struct stream_type escaped = {
        .size = sizeof(struct escaped), .write = escaped_write, .finish = flush_escape};
    if (encoding == TRANSFER_IDENTITY)
        return next;
    if (encoding == TRANSFER_BASE64)
        return stream_before(next, &base64, limits);
    if (encoding == TRANSFER_UUENCODE)
        return stream_before(next, &uuencoded, limits);
    struct escaped *decoder = stream_before(next, &escaped, limits);
    if (!decoder)
        return NULL;
    decoder->escape = encoding == TRANSFER_PERCENT ? '%' : '=';
    return &decoder->stream;
}
