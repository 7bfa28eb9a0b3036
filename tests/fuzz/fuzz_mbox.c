/* Tells what a file is, finds its parts, and splits an mbox the same wherever it is cut. */
#include <assert.h>

#include "cli/mailbox/apple.h"
#include "cli/mailbox/forward.h"
#include "cli/mailbox/mbox.h"
#include "cli/mailbox/sniff.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void on_begin(void *out)
{
    buffer_add_text(out, "|");
}

static void on_data(void *out, struct span chunk)
{
    buffer_add(out, chunk);
}

static void split(struct buffer *out, struct span text, size_t chunk_size)
{
    struct mbox mbox = {.sink = {on_begin, on_data, out}};
    for (; text.len; text = span_skip(text, chunk_size))
        mbox_feed(&mbox, span_first(text, chunk_size));
    mbox_finish(&mbox);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct span input = span_make(data, size);
    struct buffer restored = {0};
    apple_restore("/dev/null/1.partial.emlx", input, on_data, &restored);
    assert(span_equal(buffer_span(&restored), input));
    forward_rebuild(&restored, input, input, size % 2, size % 3);
    buffer_free(&restored);
    struct sniffed sniffed = sniff_file(span_first(input, SNIFF_LEN), EXPECT_MAIL);
    assert(sniffed.start <= size);
    if (sniffed.kind != FILE_MBOX)
        return 0;
    /* Copies make even a short input cross the window's borders. */
    struct buffer text = {0}, whole = {0}, cut = {0};
    while (text.len < 10000)
        buffer_add(&text, span_skip(input, sniffed.start));
    split(&whole, buffer_span(&text), text.len);
    split(&cut, buffer_span(&text), size % 97 + 1);
    assert(span_starts(buffer_span(&whole), "|"));
    assert(span_equal(buffer_span(&whole), buffer_span(&cut)));
    buffer_free(&text);
    buffer_free(&whole);
    buffer_free(&cut);
    return 0;
}
