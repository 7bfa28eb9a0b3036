#include "cli/mailbox/attached.h"

#include "attachment/outlook.h"
#include "cli/mailbox/sniff.h"
#include "mail/mime.h"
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

struct held_part {
    struct stream stream;
    struct search *search;
    unsigned kinds;
    struct buffer content;
};

static void hold_part(void *self, struct span bytes)
{
    buffer_add(&((struct held_part *)self)->content, bytes);
}

static void visit_part(void *self)
{
    struct held_part *part = self;
    if (!part->content.failed)
        visit_content(part->search, buffer_span(&part->content), part->kinds);
}

static void release_part(void *self)
{
    struct held_part *part = self;
    note_and_free(&part->search->limits, &part->content);
}

static struct stream *open_part(void *context, const struct part *part)
{
    static const struct stream_type type = {sizeof(struct held_part), hold_part, visit_part,
                                            release_part};
    struct search *search = context;
    struct held_part *held = stream_new(&type, &search->limits);
    if (held)
        *held = (struct held_part){held->stream, search, part->kinds, {0}};
    return (struct stream *)held;
}

bool attached_find(struct span report, struct sandbox *sandbox, attached_visitor *visit,
                   void *context)
{
    struct search search = {sandbox, visit, context, 0};
    struct quota quota = {.limits = &search.limits};
    struct mime_handler handler = {.open = open_part, .context = &search, .quota = &quota};
    stream_read_all(mime_message_stream(&handler, (struct nesting){0}), report);
    return !search.limits;
}
