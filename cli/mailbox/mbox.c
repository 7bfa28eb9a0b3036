#include "cli/mailbox/mbox.h"

#include <assert.h>

#include "cli/mailbox/lines.h"

/* To judge a "From ", we need the quote marks before it, and its line and the next. */
enum { LOOKBEHIND = 128, LOOKAHEAD = 2048 };

static bool ends_in_empty_line(struct span text)
{
    return span_ends_nocase(text, "\n\n") || span_ends_nocase(text, "\n\r\n");
}

static bool ends_in_quote_marks(struct span text)
{
    size_t count = 0;
    while (count < LOOKBEHIND / 2 && span_at(text, text.len - 1 - count) == '>')
        count++;
    return count > 0 && span_at(text, text.len - 1 - count) == '\n';
}

static bool is_envelope_line(const struct mbox *mbox, struct span before, struct span text)
{
    struct span next = text;
    struct span sender = span_trim(span_skip(span_cut(&next, '\n'), strlen("From ")));
    if (!line_is_from(text) || !(line_is_field(next) || span_starts(next, ">From ")))
        return false;
    /* Thunderbird writes the line without a sender or a date. */
    if (line_is_dated(text) || sender.len == 0 || span_is(sender, "-"))
        return true;
    bool is_address = span_has(sender, '@') && !span_has(sender, ' ');
    return ends_in_empty_line(before) && (is_address || !mbox->dated);
}

/* Hands on the window up to `end`, and drops the `dropped` bytes that follow. */
static void pass(struct mbox *mbox, size_t end, size_t dropped)
{
    struct span data = span_skip(span_first(buffer_span(&mbox->window), end), mbox->passed);
    if (data.len)
        mbox->sink.data(mbox->sink.context, data);
    mbox->passed = end + dropped;
}

/* Unquotes the "From " at `at`, or starts a message there. Returns how many bytes to skip. */
static size_t judge(struct mbox *mbox, size_t at)
{
    struct span before = span_first(buffer_span(&mbox->window), at);
    struct span text = span_first(span_skip(buffer_span(&mbox->window), at), LOOKAHEAD);
    if (ends_in_quote_marks(before)) {
        pass(mbox, at - 1, 1);
        return 1;
    }
    /* Mailboxes that were joined with cat can each have a BOM. */
    if (span_ends_nocase(before, "\xef\xbb\xbf"))
        before.len -= strlen("\xef\xbb\xbf");
    if (!mbox->started)
        mbox->dated = line_is_dated(text);
    else if (!span_ends_nocase(before, "\n") || !is_envelope_line(mbox, before, text))
        return 1;
    size_t len = span_first(text, span_find(text, '\n') + 1).len;
    pass(mbox, at, len);
    mbox->started = true;
    mbox->sink.begin(mbox->sink.context);
    return len;
}

/* Judges each "From " that starts before `end`. */
static void scan(struct mbox *mbox, size_t end)
{
    while (mbox->scanned < end) {
        struct span rest = span_skip(buffer_span(&mbox->window), mbox->scanned);
        size_t at = mbox->scanned + span_find_text(rest, "From ");
        mbox->scanned = at < end ? at + judge(mbox, at) : end;
    }
}

bool mbox_feed(struct mbox *mbox, struct span chunk)
{
    struct buffer *window = &mbox->window;
    buffer_add(window, chunk);
    if (window->failed || window->len < (size_t)2 * LOOKAHEAD)
        return !window->failed;

    size_t end = window->len - LOOKAHEAD;
    scan(mbox, end);
    /* The last byte waits, as it may be the quote mark of the next "From ". */
    if (mbox->passed < end)
        pass(mbox, end - 1, 0);
    size_t done = end - LOOKBEHIND;
    assert(mbox->passed >= done && mbox->scanned >= done);
    window->len -= done;
    memmove(window->data, window->data + done, window->len);
    mbox->passed -= done;
    mbox->scanned -= done;
    return true;
}

void mbox_finish(struct mbox *mbox)
{
    scan(mbox, mbox->window.len);
    pass(mbox, mbox->window.len, 0);
    buffer_free(&mbox->window);
}
