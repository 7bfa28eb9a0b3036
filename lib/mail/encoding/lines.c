#include "mail/encoding/lines.h"

#include <assert.h>

#include "base/scan.h"

static struct span without_last(struct span text, char byte)
{
    return text.len && text.ptr[text.len - 1] == byte ? span_first(text, text.len - 1) : text;
}

struct flowed {
    struct stream stream;
    bool in_text;    /* past the line's quote marks */
    bool space_held; /* the text so far ends in a space, which a line end would delete */
    bool flowing;    /* the previous line ended in such a space, so this one continues it */
    size_t quotes;
    size_t quotes_before;
};

static void take_quote_marks(struct flowed *flowed, struct span *rest)
{
    while (span_take(rest, ">"))
        flowed->quotes++;
    if (rest->len == 0)
        return;
    span_take(rest, " ");
    if (!flowed->flowing || flowed->quotes != flowed->quotes_before)
        stream_write_byte(flowed->stream.next, '\n');
    flowed->quotes_before = flowed->quotes;
    flowed->quotes = 0;
    flowed->in_text = true;
}

static void take_flowed_text(struct flowed *flowed, struct span *rest)
{
    size_t len = 0;
    while (len < rest->len && rest->ptr[len] != '\n' && rest->ptr[len] != '\r')
        len++;
    if (len) {
        struct span text = without_last(span_first(*rest, len), ' ');
        if (flowed->space_held)
            stream_write_byte(flowed->stream.next, ' ');
        stream_write(flowed->stream.next, text);
        flowed->space_held = text.len < len;
    }
    if (span_at(*rest, len) == '\n') {
        flowed->flowing = flowed->space_held;
        flowed->space_held = flowed->in_text = false;
    }
    *rest = span_skip(*rest, len + 1);
}

static void flowed_write(void *self, struct span bytes)
{
    struct flowed *flowed = self;
    while (bytes.len) {
        if (flowed->in_text)
            take_flowed_text(flowed, &bytes);
        else
            take_quote_marks(flowed, &bytes);
    }
}

struct stream *flowed_stream(struct stream *next, unsigned *limits)
{
    static const struct stream_type type = {.size = sizeof(struct flowed), .write = flowed_write};
    return stream_before(next, &type, limits);
}

struct hyphenated {
    struct stream stream;
    struct recent recent;
};

static void hyphenated_write(void *self, struct span bytes)
{
    struct hyphenated *text = self;
    while (bytes.len) {
        /* A name also goes on after a page break, but a page number such as "-3-" does not. */
        if (recent_is(text->recent, "-\n") && ascii_is_alpha((uint8_t)(text->recent.bytes >> 16)))
            span_take(&bytes, "\f");
        struct span line = span_take_first(&bytes, span_find(bytes, '\n'));
        recent_add(&text->recent, line);
        /* After anything but a letter or digit it is a dash, as in the price "999.-". */
        int before = (uint8_t)(text->recent.bytes >> 8);
        bool goes_on = recent_is(text->recent, "-") && (ascii_is_alnum(before) || before >= 0x80);
        struct span line_end = span_take_first(&bytes, 1);
        recent_add(&text->recent, line_end);
        stream_write(text->stream.next,
                     span_make(line.ptr, line.len + (goes_on ? 0 : line_end.len)));
    }
}

struct stream *hyphenated_stream(struct stream *next, unsigned *limits)
{
    static const struct stream_type type = {.size = sizeof(struct hyphenated),
                                            .write = hyphenated_write};
    return stream_before(next, &type, limits);
}

struct unfolder {
    struct stream stream;
    char held[2]; /* CR, LF or both */
    size_t held_len;
};

static void flush_line_end(void *self)
{
    struct unfolder *unfolder = self;
    stream_write(unfolder->stream.next, span_make(unfolder->held, unfolder->held_len));
    unfolder->held_len = 0;
}

static void unfolding_write(void *self, struct span bytes)
{
    struct unfolder *unfolder = self;
    while (bytes.len) {
        char c = bytes.ptr[0];
        size_t taken = 1;
        if (unfolder->held_len && (c == ' ' || c == '\t')) {
            unfolder->held_len = 0;
        } else if (c == '\r' || c == '\n') {
            if (c == '\r' || unfolder->held_len != 1 || unfolder->held[0] != '\r')
                flush_line_end(unfolder);
            assert(unfolder->held_len < sizeof unfolder->held);
            unfolder->held[unfolder->held_len++] = c;
        } else {
            flush_line_end(unfolder);
            taken = span_find_any(bytes, "\r\n");
            stream_write(unfolder->stream.next, span_first(bytes, taken));
        }
        bytes = span_skip(bytes, taken);
    }
}

struct stream *unfolding_stream(struct stream *next, unsigned *limits)
{
    static const struct stream_type type = {
        .size = sizeof(struct unfolder), .write = unfolding_write, .finish = flush_line_end};
    return stream_before(next, &type, limits);
}
