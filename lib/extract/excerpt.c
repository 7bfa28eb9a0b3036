#include "extract/excerpt.h"

#include <assert.h>

enum {
    FIELD_SIZE = 4096,
    PASSAGE_SIZE = 32 << 10,
    EXCERPT_SIZE = 4 * PASSAGE_SIZE,
    LEAST_PASSAGE_SIZE = PASSAGE_SIZE / 8,
    NAME_CONTEXT = 300, /* the bytes that are kept on each side of a name in a long part */
};

static void keep_value(struct excerpt *excerpt, enum kept_field field, struct span value)
{
    struct buffer *kept = &excerpt->fields[field];
    if (kept->len > 0 && kept->len < FIELD_SIZE)
        buffer_add_byte(kept, ',');
    buffer_fill(kept, &value, FIELD_SIZE);
    note_if_failed(excerpt->limits, kept);
}

/* Only the domain matters, and a thousand recipients often have just one between them. */
void excerpt_recipient(struct excerpt *excerpt, struct span address)
{
    struct span domain = span_skip(address, span_find_last(address, '@') + 1);
    domain = span_trim(span_cut(&domain, '>'));
    for (struct span kept = buffer_span(&excerpt->fields[KEPT_ENVELOPE_RECIPIENTS]); kept.len;)
        if (span_equal_nocase(span_cut(&kept, ','), domain))
            return;
    keep_value(excerpt, KEPT_ENVELOPE_RECIPIENTS, domain);
}

static unsigned trait_of_auto_submitted(struct span value)
{
    if (span_starts_nocase(value, "auto-replied"))
        return TRAIT_RELAYED;
    return span_starts_nocase(value, "no") ? 0 : TRAIT_AUTOMATIC;
}

static unsigned trait_of(struct span name, struct span value)
{
    /* Bulk senders have List-Id and List-Unsubscribe too, but only a discussion takes posts. */
    if (span_is_nocase(name, "List-Post"))
        return span_starts_nocase(span_trim(value), "NO") ? 0 : TRAIT_DISCUSSION_LIST;
    if (span_is_nocase(name, "Mailing-List") || span_is_nocase(name, "X-BeenThere"))
        return TRAIT_DISCUSSION_LIST;
    if (span_is_nocase(name, "Auto-Submitted"))
        return trait_of_auto_submitted(span_trim(value));
    if (span_is_nocase(name, "Content-Type"))
        return span_starts_nocase(span_trim(value), "multipart/report") ? TRAIT_RELAYED : 0;
    return span_is_nocase(name, "X-Failed-Recipients") ? TRAIT_RELAYED : 0;
}

void excerpt_field(struct excerpt *excerpt, struct span name, struct span value)
{
    if (span_is_nocase(name, "Subject"))
        keep_value(excerpt, KEPT_SUBJECT, value);
    else if (span_is_nocase(name, "From"))
        keep_value(excerpt, KEPT_FROM, value);
    else if (span_is_nocase(name, "In-Reply-To"))
        keep_value(excerpt, KEPT_IN_REPLY_TO, value);
    else if (span_is_nocase(name, "To") || span_is_nocase(name, "Cc"))
        keep_value(excerpt, KEPT_SHOWN_RECIPIENTS, value);
    else if (span_is_nocase(name, "Delivered-To") || span_is_nocase(name, "X-Original-To"))
        keep_value(excerpt, KEPT_FINAL_RECIPIENTS, value);
    else if (span_is_nocase(name, "X-For-Sale-Offered"))
        keep_value(excerpt, KEPT_OFFERED, value);
    else
        excerpt->traits |= trait_of(name, value);
}

struct passage_writer {
    struct stream stream;
    struct excerpt *excerpt;
    struct buffer *text;
    size_t room;    /* the most that `text` may hold */
    size_t settled; /* the bytes at its start that stay whatever follows */
    bool is_full;
};

/* The index of the next dot that stands inside a word, as in a domain name, or text.len. */
static size_t find_inner_dot(struct span text, size_t from)
{
    size_t at = from + span_find(span_skip(text, from), '.');
    while (at < text.len &&
           !(ascii_is_alpha(span_at(text, at + 1)) && !ascii_is_space(span_at(text, at - 1))))
        at += 1 + span_find(span_skip(text, at + 1), '.');
    return at < text.len ? at : text.len;
}

/*
 * Makes room in a full passage by dropping the unsettled text that is far from any name, so that
 * padding in front of an offer does not hide it. The end stays, as a name may be about to follow.
 */
static void thin_out(struct passage_writer *writer)
{
    struct buffer *text = writer->text;
    struct span all = buffer_span(text);
    size_t kept = writer->settled;
    size_t done = writer->settled;
    size_t dot = find_inner_dot(all, done);
    while (dot + NAME_CONTEXT < all.len) {
        size_t start = dot > done + NAME_CONTEXT ? dot - NAME_CONTEXT : done;
        /* The stretch is measured first, since moving it overwrites what was not yet searched. */
        for (; dot + NAME_CONTEXT < all.len && (done <= start || dot <= done);
             dot = find_inner_dot(all, dot + 1))
            done = dot + NAME_CONTEXT;
        memmove(text->data + kept, all.ptr + start, done - start);
        kept += done - start;
    }
    size_t start = dot > done + NAME_CONTEXT ? dot - NAME_CONTEXT : done;
    memmove(text->data + kept, all.ptr + start, all.len - start);
    text->len = kept + all.len - start;
    writer->settled = kept;
    writer->is_full = text->len > writer->room - writer->room / 8;
}

static void passage_write(void *self, struct span bytes)
{
    struct passage_writer *writer = self;
    while (bytes.len && !writer->is_full && !writer->text->failed) {
        if (writer->text->len == writer->room)
            thin_out(writer);
        else
            buffer_fill(writer->text, &bytes, writer->room);
    }
}

static void passage_release(void *self)
{
    struct passage_writer *writer = self;
    struct excerpt *excerpt = writer->excerpt;
    assert(writer->text->len <= writer->room);
    note_if_failed(excerpt->limits, writer->text);
    excerpt->reserved -= writer->room - writer->text->len;
}

struct stream *excerpt_stream(struct excerpt *excerpt, enum passage_kind kind, bool is_enclosed)
{
    static const struct stream_type type = {
        .size = sizeof(struct passage_writer), .write = passage_write, .release = passage_release};
    size_t left = EXCERPT_SIZE - excerpt->reserved;
    if (excerpt->passage_count == MAX_PASSAGES || left < LEAST_PASSAGE_SIZE)
        return NULL;
    struct passage_writer *writer = stream_new(&type, excerpt->limits);
    if (!writer)
        return NULL;
    struct passage *passage = &excerpt->passages[excerpt->passage_count++];
    *passage = (struct passage){.kind = kind, .is_enclosed = is_enclosed};
    writer->excerpt = excerpt;
    writer->text = &passage->text;
    writer->room = left < PASSAGE_SIZE ? left : PASSAGE_SIZE;
    writer->settled = writer->room / 4;
    excerpt->reserved += writer->room;
    return &writer->stream;
}

void excerpt_free(struct excerpt *excerpt)
{
    for (size_t i = 0; i < KEPT_FIELDS; i++)
        buffer_free(&excerpt->fields[i]);
    for (size_t i = 0; i < excerpt->passage_count; i++)
        buffer_free(&excerpt->passages[i].text);
}
