#include "cli/mailbox/attached.h"

#include "attachment/outlook.h"
#include "cli/mailbox/parts.h"
#include "cli/mailbox/sniff.h"
#include "sandbox/input.h"

struct search {
    struct sandbox *sandbox;
    attached_visitor *visit;
    void *context;
    unsigned limits;
};

static void add_bytes(void *buffer, struct span bytes)
{
    buffer_add(buffer, bytes);
}

static void visit_outlook_file(struct search *search, struct span file)
{
    struct buffer mail = {0};
    enum outlook_outcome outcome = OUTLOOK_INCOMPLETE;
    struct sandbox_input *input = sandbox_input_new();
    if (input) {
        sandbox_input_add(input, file);
        outcome = outlook_to_mail(search->sandbox, input, add_bytes, &mail);
    }
    sandbox_input_free(input);
    if (mail.len)
        search->visit(search->context, buffer_span(&mail),
                      outcome == OUTLOOK_DONE && !mail.failed ? MESSAGE_REBUILT
                                                              : MESSAGE_INCOMPLETE);
    else if (outcome != OUTLOOK_NO_MESSAGE)
        search->limits |= LIMIT_ATTACHMENT;
    buffer_free(&mail);
}

/* A part that is shown as text stays text, even if a header was pasted at its start. */
static void visit_content(struct search *search, struct span content, unsigned kinds)
{
    span_take(&content, "\xef\xbb\xbf");
    bool is_declared = kinds & CONTENT_MESSAGE;
    struct sniffed sniffed = sniff_file(span_first(content, SNIFF_LEN), EXPECT_ANYTHING);
    if (outlook_may_be_message(content))
        visit_outlook_file(search, content);
    else if ((is_declared || !kinds) && (sniffed.kind == FILE_MESSAGE || sniffed.kind == FILE_MBOX))
        search->visit(search->context, span_skip(content, sniffed.start), MESSAGE_EXACT);
    else if (is_declared)
        search->limits |= LIMIT_ATTACHMENT;
}

static bool visit_part(void *context, const struct stored_part *part)
{
    struct search *search = context;
    struct buffer content = {0};
    struct stream *decoder = transfer_stream(
        part->encoding, collecting_stream(&content, &search->limits), &search->limits);
    stream_write(decoder, part->body);
    stream_close(&decoder);
    if (!content.failed)
        visit_content(search, buffer_span(&content), part->kinds);
    note_and_free(&search->limits, &content);
    return false;
}

bool attached_find(struct span report, struct sandbox *sandbox, attached_visitor *visit,
                   void *context)
{
    struct search search = {sandbox, visit, context, 0};
    return parts_walk(report, visit_part, &search) && !search.limits;
}
