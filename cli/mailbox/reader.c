#include "cli/mailbox/reader.h"

#include "attachment/outlook.h"
#include "base/input.h"
#include "cli/mailbox/apple.h"
#include "cli/mailbox/lines.h"
#include "cli/mailbox/mbox.h"
#include "cli/mailbox/sniff.h"
#include "sandbox/input.h"

#define OUT_OF_MEMORY "out of memory"

struct reader {
    struct input *input;
    struct reader_sink sink;
    struct buffer copy; /* the file's head, and later each chunk whose line ends are changed */
    bool lone_cr;
    size_t messages;
    enum fidelity fidelity; /* of the last message */
    const char *fault;
};

static void mend_line_ends(struct buffer *text)
{
    for (size_t i = 0; i < text->len; i++)
        if (text->data[i] == '\r')
            text->data[i] = '\n';
}

static struct span read_head(struct reader *reader)
{
    struct buffer *head = &reader->copy;
    for (struct span chunk;
         head->len < SNIFF_LEN && !head->failed && input_read(reader->input, &chunk);)
        buffer_add(head, chunk);
    /* Older mail programs on the Mac export with lone CRs. */
    struct span start = span_first(buffer_span(head), SNIFF_LEN);
    reader->lone_cr =
        span_has(start, '\r') && !span_has(start, '\n') && !outlook_may_be_message(start);
    if (reader->lone_cr)
        mend_line_ends(head);
    return buffer_span(head);
}

static bool read_chunk(struct reader *reader, struct span *chunk)
{
    if (reader->sink.progress)
        reader->sink.progress(reader->sink.context, input_offset(reader->input));
    if (!input_read(reader->input, chunk))
        return false;
    if (reader->lone_cr) {
        buffer_clear(&reader->copy);
        buffer_add(&reader->copy, *chunk);
        mend_line_ends(&reader->copy);
        *chunk = buffer_span(&reader->copy);
    }
    return !reader->copy.failed;
}

static void begin_only_message(struct reader *reader)
{
    reader->messages++;
    reader->sink.begin(reader->sink.context, 0);
}

static void read_message(struct reader *reader, struct span chunk, uint64_t len)
{
    begin_only_message(reader);
    do {
        chunk = span_first(chunk, len < chunk.len ? (size_t)len : chunk.len);
        len -= chunk.len;
        reader->sink.data(reader->sink.context, chunk);
    } while (len && read_chunk(reader, &chunk));
}

static void on_begin(void *context)
{
    struct reader *reader = context;
    if (reader->messages++)
        reader->sink.end(reader->sink.context, MESSAGE_EXACT);
    reader->sink.begin(reader->sink.context, reader->messages);
}

static void on_data(void *context, struct span chunk)
{
    struct reader *reader = context;
    reader->sink.data(reader->sink.context, chunk);
}

static void read_mbox(struct reader *reader, struct span chunk)
{
    struct mbox mbox = {.sink = {on_begin, on_data, reader}};
    if (!line_is_from(chunk))
        mbox_feed(&mbox, span_of("From - Thu Jan  1 00:00:00 1970\n"));
    do
        reader->fault = mbox_feed(&mbox, chunk) ? NULL : OUT_OF_MEMORY;
    while (!reader->fault && read_chunk(reader, &chunk));
    mbox_finish(&mbox);
}

/* Apple Mail's message is held whole, so that its attachments can be put back. */
static void read_partial_emlx(struct reader *reader, const char *path, struct span chunk,
                              uint64_t len)
{
    struct buffer message = {0};
    size_t held_len = len < HELD_MESSAGE_MAX_BYTES ? (size_t)len : HELD_MESSAGE_MAX_BYTES;
    while (!buffer_fill(&message, &chunk, held_len) && read_chunk(reader, &chunk))
        continue;
    begin_only_message(reader);
    reader->fidelity = apple_restore(path, buffer_span(&message), on_data, reader);
    if (message.len == HELD_MESSAGE_MAX_BYTES)
        reader->fidelity = MESSAGE_INCOMPLETE;
    if (message.failed)
        reader->fault = OUT_OF_MEMORY;
    buffer_free(&message);
}

static void on_converted(void *context, struct span chunk)
{
    struct reader *reader = context;
    if (!reader->messages)
        begin_only_message(reader);
    on_data(reader, chunk);
}

static void read_outlook(struct reader *reader, struct sandbox *sandbox, struct span chunk)
{
    struct sandbox_input *file = sandbox_input_new();
    if (!file) {
        reader->fault = OUT_OF_MEMORY;
        return;
    }
    do
        sandbox_input_add(file, chunk);
    while (sandbox_input_size(file) < HELD_MESSAGE_MAX_BYTES && read_chunk(reader, &chunk));
    enum outlook_outcome outcome = outlook_to_mail(sandbox, file, on_converted, reader);
    reader->fidelity = MESSAGE_REBUILT;
    if (outcome == OUTLOOK_NO_MESSAGE)
        reader->fault = "is an Office file, but not an Outlook message";
    else if (outcome == OUTLOOK_INCOMPLETE || sandbox_input_size(file) >= HELD_MESSAGE_MAX_BYTES)
        reader->fault = "could not be read whole as an Outlook message; it may be damaged or too "
                        "large, so save it again, as an .eml file if you can";
    sandbox_input_free(file);
}

enum reader_outcome reader_read(const struct mail_file *file, struct sandbox *sandbox,
                                struct reader_sink sink, struct error *error)
{
    struct reader reader = {.input = input_open(file->path, error), .sink = sink};
    if (!reader.input)
        return READER_FAILED;
    struct span head = read_head(&reader);
    struct sniffed sniffed = sniff_file(span_first(head, SNIFF_LEN), file->expectation);
    struct span mail = span_skip(head, sniffed.start);
    reader.fault = sniffed.reason;
    if (sniffed.kind == FILE_MESSAGE && apple_is_partial(file->path))
        read_partial_emlx(&reader, file->path, mail, sniffed.len);
    else if (sniffed.kind == FILE_MESSAGE)
        read_message(&reader, mail, sniffed.len);
    else if (sniffed.kind == FILE_MBOX)
        read_mbox(&reader, mail);
    else if (sniffed.kind == FILE_OUTLOOK)
        read_outlook(&reader, sandbox, mail);

    const char *fault = reader.copy.failed ? OUT_OF_MEMORY : reader.fault;
    bool ok = input_close(reader.input, error) &&
              (!fault || error_set(error, "%s: %s", input_name(file->path), fault));
    buffer_free(&reader.copy);
    if (reader.messages)
        sink.end(sink.context, ok ? reader.fidelity : MESSAGE_INCOMPLETE);
    return !ok ? READER_FAILED : sniffed.kind == FILE_OTHER ? READER_NOT_MAIL : READER_DONE;
}
