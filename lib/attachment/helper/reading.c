#include "attachment/helper/reading.h"

#include <assert.h>

#include "base/text.h"
#include "sandbox/helper/job.h"
#include "sandbox/sandbox.h"

enum {
    MAX_MEMBERS = 10000,
    /* An attachment may decompress to FREE_BYTES, plus MAX_RATIO times its size. */
    FREE_BYTES = 8 << 20,
    MAX_RATIO = 200,
    MAX_DECOMPRESSED = 256 << 20,
    MAX_ANCHOR_TEXT = 2048,
};

struct reading reading_start(struct unpack_request request, size_t size)
{
    bool is_large = size > (MAX_DECOMPRESSED - FREE_BYTES) / MAX_RATIO;
    return (struct reading){
        .readers = request.readers,
        .depth = request.depth,
        .bytes_left = is_large ? MAX_DECOMPRESSED : FREE_BYTES + MAX_RATIO * size,
        .members_left = MAX_MEMBERS,
    };
}

static void send_text(struct reading *reading)
{
    if (reading->text.len)
        helper_reply(RECORD_TEXT, buffer_span(&reading->text));
    buffer_clear(&reading->text);
}

void reading_flush(struct reading *reading)
{
    send_text(reading);
    helper_flush();
}

void reading_finish(struct reading *reading)
{
    reading_end_anchor(reading);
    reading_break(reading);
    send_text(reading);
    if (reading->anchors.len)
        reading_item(RECORD_HTML, span_of(""), buffer_span(&reading->anchors));
    reading_release(reading, &reading->text);
    reading_release(reading, &reading->hidden);
    reading_release(reading, &reading->anchor_url);
    reading_release(reading, &reading->anchor_text);
    reading_release(reading, &reading->anchors);
}

void reading_text(struct reading *reading, struct span text)
{
    reading->is_in_line |= text.len > 0;
    buffer_add(&reading->text, text);
    if (reading->anchor_url.len)
        buffer_fill(&reading->anchor_text, &text, MAX_ANCHOR_TEXT);
    if (reading->text.len >= SANDBOX_RECORD_BYTES)
        send_text(reading);
}

void reading_hidden_text(struct reading *reading, struct span text)
{
    buffer_add(&reading->hidden, text);
}

void reading_break(struct reading *reading)
{
    if (reading->is_in_line)
        reading_text(reading, span_of("\n"));
    reading->is_in_line = false;
    if (reading->hidden.len) {
        buffer_add(&reading->text, buffer_span(&reading->hidden));
        buffer_add_byte(&reading->text, '\n');
        buffer_clear(&reading->hidden);
    }
}

void reading_line(struct reading *reading, struct span text)
{
    reading_break(reading);
    reading_text(reading, text);
    reading_break(reading);
}

/* Office completes "www.", and opens what follows "mhtml:". A browser would do neither. */
static void add_url(struct buffer *out, struct span url)
{
    url = span_trim(url);
    span_take_nocase(&url, "mhtml:");
    if (span_starts_nocase(url, "www."))
        buffer_add_text(out, "http://");
    buffer_add(out, url);
}

static void add_anchor(struct buffer *html, struct span url, struct span text)
{
    buffer_add_text(html, "<p><a href=\"");
    text_add_html_escaped(html, url);
    buffer_add_text(html, "\">");
    text_add_html_escaped(html, text);
    buffer_add_text(html, "</a>\n");
}

void reading_url(struct reading *reading, enum record_type type, struct span url)
{
    assert(type == RECORD_LINK || type == RECORD_IMAGE);
    struct buffer whole = {0};
    add_url(&whole, url);
    /* A URL that is too long for one record travels as HTML, which has no such limit. */
    if (whole.len > SANDBOX_RECORD_BYTES)
        add_anchor(&reading->anchors, buffer_span(&whole), span_of(""));
    else if (whole.len)
        helper_reply(type, buffer_span(&whole));
    reading_release(reading, &whole);
}

void reading_begin_anchor(struct reading *reading, struct span url)
{
    reading_end_anchor(reading);
    add_url(&reading->anchor_url, span_first(url, MAX_ANCHOR_TEXT));
    if (url.len > MAX_ANCHOR_TEXT)
        buffer_clear(&reading->anchor_url);
}

/* The daemon's HTML reader decides whether the text shows another domain than the link's own. */
void reading_end_anchor(struct reading *reading)
{
    struct span url = buffer_span(&reading->anchor_url);
    struct span text = span_trim(buffer_span(&reading->anchor_text));
    if (span_has(text, '.') && !span_equal(text, url))
        add_anchor(&reading->anchors, url, text);
    buffer_clear(&reading->anchor_url);
    buffer_clear(&reading->anchor_text);
}

void reading_item(enum record_type type, struct span name, struct span content)
{
    enum { MAX_NAME = 255 };
    assert(type >= RECORD_HTML && type < RECORD_DATA);
    /* The end of a long name is kept, since it tells the file's type. */
    helper_reply(type, span_skip(name, name.len > MAX_NAME ? name.len - MAX_NAME : 0));
    helper_reply(RECORD_DATA, content);
}

void reading_unread(struct reading *reading, unsigned kinds)
{
    if (kinds & ~reading->unread)
        helper_reply(RECORD_UNREAD, span_make(&(uint8_t){(uint8_t)kinds}, 1));
    reading->unread |= kinds;
}

void reading_incomplete(struct reading *reading)
{
    if (!reading->is_incomplete)
        helper_reply(RECORD_INCOMPLETE, span_of(""));
    reading->is_incomplete = true;
}

static bool use_up(struct reading *reading, size_t *left, size_t amount)
{
    bool is_enough = amount <= *left;
    *left = is_enough ? *left - amount : 0;
    if (!is_enough)
        reading_incomplete(reading);
    return is_enough;
}

bool reading_count_bytes(struct reading *reading, size_t decompressed)
{
    return use_up(reading, &reading->bytes_left, decompressed);
}

bool reading_count_member(struct reading *reading)
{
    return use_up(reading, &reading->members_left, 1);
}

void reading_release(struct reading *reading, struct buffer *buffer)
{
    if (buffer->failed)
        reading_incomplete(reading);
    buffer_free(buffer);
}
