#include "cli/mailbox/attached.h"

#include "attachment/attachments.h"
#include "attachment/outlook.h"
#include "base/arena.h"
#include "cli/mailbox/forward.h"
#include "cli/mailbox/sniff.h"
#include "mail/encoding/charset.h"
#include "mail/fields.h"
#include "mail/mime.h"
#include "sandbox/input.h"

/* A decoded part of the report, or a member of one of its archives. */
struct held_part {
    struct held_part *next;
    unsigned kinds;
    struct charset charset;
    bool is_member;
    struct buffer content;
};

struct search {
    struct sandbox *sandbox;
    attached_visitor *visit;
    void *context;
    unsigned limits;
    unsigned unread;
    size_t found;
    struct held_part *parts;
    struct held_part **end; /* where the next part is inserted */
    struct arena arena;
};

static void visit_message(struct search *search, struct span message, enum fidelity fidelity)
{
    search->found++;
    search->visit(search->context, message, fidelity);
}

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
        visit_message(search, buffer_span(&mail),
                      outcome == OUTLOOK_DONE && !mail.failed ? MESSAGE_REBUILT
                                                              : MESSAGE_INCOMPLETE);
    else if (outcome != OUTLOOK_NO_MESSAGE)
        search->limits |= LIMIT_ATTACHMENT;
    buffer_free(&mail);
}

static struct stream *hold(struct search *search, struct held_part part)
{
    struct held_part *held = arena_alloc(&search->arena, sizeof *held);
    if (!held)
        return NULL;
    *held = part;
    held->next = *search->end;
    *search->end = held;
    search->end = &held->next;
    return collecting_stream(&held->content, &search->limits);
}

static struct stream *open_part(void *search, const struct part *part)
{
    return hold(search, (struct held_part){.kinds = part->kinds, .charset = part->charset});
}

static struct stream *open_member(void *search, enum record_type content, struct span name)
{
    struct held_part member = {.kinds = content_of_file_name(name) & ~(unsigned)CONTENT_TEXT,
                               .is_member = true};
    return content == RECORD_FILE ? hold(search, member) : NULL;
}

static void ignore_url(void *search, struct span url, unsigned role)
{
    (void)search, (void)url, (void)role;
}

/* A part that is shown as text stays text, even if a header was pasted at its start. */
static void visit_part(struct search *search, struct held_part *part, struct attachments *archives)
{
    struct span content = buffer_span(&part->content);
    span_take(&content, "\xef\xbb\xbf");
    bool is_declared = part->kinds & CONTENT_MESSAGE;
    struct sniffed sniffed = sniff_file(span_first(content, SNIFF_LEN), EXPECT_ANYTHING);
    struct span mail = span_skip(content, sniffed.start);
    enum attachment_kind kind = attachment_kind_of(content);
    search->end = &part->next;
    if (outlook_may_be_message(content))
        visit_outlook_file(search, content);
    else if (attachment_unread_of(kind) == UNREAD_ARCHIVE && !part->is_member)
        stream_read_all(attachment_stream(archives, kind), content);
    else if ((is_declared || !part->kinds) &&
             (sniffed.kind == FILE_MESSAGE || sniffed.kind == FILE_MBOX))
        visit_message(search, mail, MESSAGE_EXACT);
    else if (part->kinds & CONTENT_BOUNCED &&
             fields_include(mail, " from ")) /* a delivery report has none */
        visit_message(search, mail, MESSAGE_INCOMPLETE);
    else if (is_declared)
        search->limits |= LIMIT_ATTACHMENT;
}

/* Returns false if the report may be a message in its own right. */
static bool visit_forward(struct search *search, struct span report, struct quota *quota)
{
    enum forward forward = FORWARD_NONE;
    for (const struct held_part *part = search->parts; part && !forward; part = part->next) {
        if (part->kinds != CONTENT_TEXT && part->kinds != CONTENT_HTML)
            continue;
        struct buffer text = {0}, message = {0};
        bool is_html = part->kinds == CONTENT_HTML;
        stream_read_all(
            charset_stream(part->charset, is_html, collecting_stream(&text, quota->limits), quota),
            buffer_span(&part->content));
        forward =
            forward_rebuild(&message, report, buffer_span(&text), is_html, !search->parts->next);
        if (forward)
            visit_message(search, buffer_span(&message), MESSAGE_REBUILT);
        note_and_free(quota->limits, &text);
        note_and_free(quota->limits, &message);
    }
    return forward != FORWARD_POSSIBLE;
}

bool attached_find(struct span report, struct sandbox *sandbox, attached_visitor *visit,
                   void *context)
{
    struct search search = {
        .sandbox = sandbox, .visit = visit, .context = context, .end = &search.parts};
    struct quota quota = {.limits = &search.limits};
    struct mime_handler handler = {.open = open_part, .context = &search, .quota = &quota};
    struct attachments archives = {.sandbox = sandbox,
                                   .readers = READ_ARCHIVES,
                                   .handler = {open_member, ignore_url, &search},
                                   .limits = &search.limits,
                                   .unread = &search.unread};
    stream_read_all(mime_message_stream(&handler, (struct nesting){0}), report);
    for (struct held_part *part = search.parts; part; part = part->next)
        visit_part(&search, part, &archives);
    bool is_sure = search.found || visit_forward(&search, report, &quota);
    for (struct held_part *part = search.parts; part; part = part->next)
        note_and_free(&search.limits, &part->content);
    is_sure &= !search.limits && !search.arena.failed &&
               !(search.unread & (UNREAD_ARCHIVE | UNREAD_ENCRYPTED));
    arena_free(&search.arena);
    return is_sure;
}
