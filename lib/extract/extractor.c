#include "extract/extractor.h"

#include <stdlib.h>

#include "extract/html/html.h"
#include "extract/pdf/pdf.h"
#include "extract/text/calendar.h"
#include "extract/text/prose.h"
#include "extract/url/reader.h"
#include "mail/address.h"
#include "mail/encoding/charset.h"
#include "mail/encoding/lines.h"
#include "mail/encoding/words.h"
#include "mail/mime.h"

struct extractor {
    struct findings *findings;
    struct quota quota;
    struct mime_handler handler;
    struct description description;
    bool in_body;
    struct stream *body;
};

static struct stream *open_part(void *context, enum content_kind kind,
                                const struct description *description)
{
    struct extractor *extractor = context;
    struct findings *findings = extractor->findings;
    struct quota *quota = &extractor->quota;
    struct stream *reader = NULL;
    switch (kind) {
    case CONTENT_PDF:
        return pdf_stream(findings, quota);
    case CONTENT_HTML:
    case CONTENT_XML:
        reader = html_stream(findings, quota, kind == CONTENT_XML);
        html_set_outer_base(reader, buffer_span(&description->base));
        return charset_stream(description->charset, true, reader, quota);
    case CONTENT_CALENDAR:
        /* A fold may split a character, but in UTF-16 it shows only after conversion. */
        reader = unfolding_stream(calendar_stream(findings, quota), quota->limits);
        reader = charset_stream(description->charset, false, reader, quota);
        return unfolding_stream(reader, quota->limits);
    default:
        reader = prose_stream(findings);
        if (description->joins_lines)
            reader = flowed_stream(reader, quota->limits);
        return charset_stream(description->charset, false, reader, quota);
    }
}

static void read_addresses(struct extractor *extractor, struct span value, unsigned role)
{
    unsigned *limits = extractor->quota.limits;
    struct link link = link_for(extractor->findings, role);
    if (address_list_read(value, link_add_address, &link, limits) > 0)
        return;
    /* Some senders encode the whole field, and clients decode it. */
    struct buffer decoded = {0};
    words_add_decoded(&decoded, value, &extractor->quota);
    address_list_read(buffer_span(&decoded), link_add_address, &link, limits);
    note_and_free(limits, &decoded);
}

static void read_prose(struct extractor *extractor, struct span text)
{
    struct stream *prose = prose_stream(extractor->findings);
    stream_write(prose, text);
    stream_close(&prose);
}

static bool is_in_bracketed_url(int c)
{
    return c != '>' && !ascii_is_space(c);
}

/* RFC 2369: URLs in angle brackets, in which white space does not count. */
static void read_url_list(struct extractor *extractor, struct span text)
{
    struct url_scope scope = {0};
    struct url_reader urls = {.scope = &scope};
    while (text.len) {
        struct span outside = span_trim(span_cut(&text, '<'));
        if (!span_starts(outside, "(") && span_has(outside, '.'))
            read_prose(extractor, outside);
        url_reader_begin(&urls, link_for(extractor->findings, ROLE_LINK));
        struct span inside = span_cut(&text, '>');
        /* This address is also something that a reader follows. */
        struct span address = span_trim(inside);
        if (span_take_nocase(&address, "mailto:"))
            read_addresses(extractor, span_cut(&address, '?'), ROLE_LINK);
        while (inside.len) {
            struct span run = span_first(inside, span_count(inside, is_in_bracketed_url));
            url_reader_write(&urls, run);
            inside = span_skip(inside, run.len + 1);
        }
        url_reader_end(&urls);
    }
    url_reader_free(&urls);
}

static void read_encoded_text(struct extractor *extractor, struct span value,
                              void (*read)(struct extractor *, struct span))
{
    struct buffer decoded = {0};
    words_add_decoded(&decoded, value, &extractor->quota);
    read(extractor, buffer_span(&decoded));
    note_and_free(extractor->quota.limits, &decoded);
}

static unsigned role_of_field(enum field field)
{
    return field == FIELD_FROM       ? ROLE_FROM
           : field == FIELD_SENDER   ? ROLE_SENDER
           : field == FIELD_REPLY_TO ? ROLE_REPLY_TO
                                     : 0;
}

/* The authors of an attached message did not send this one: theirs are addresses in its body. */
static void read_attached_field(void *context, enum field field, struct span value)
{
    if (role_of_field(field))
        read_addresses(context, value, ROLE_MAILTO);
    else if (field == FIELD_SUBJECT)
        read_encoded_text(context, value, read_prose);
    else if (field == FIELD_LIST_UNSUBSCRIBE)
        read_encoded_text(context, value, read_url_list);
}

struct extractor *extractor_new(struct findings *findings)
{
    struct extractor *extractor = malloc(sizeof *extractor);
    if (extractor)
        *extractor = (struct extractor){
            .findings = findings,
            .quota = {.limits = &findings->limits},
            .handler = {open_part, read_attached_field, extractor, &extractor->quota},
        };
    return extractor;
}

void extractor_envelope(struct extractor *extractor, struct span address)
{
    struct link link = link_for(extractor->findings, ROLE_ENVELOPE);
    address_list_read(address, link_add_address, &link, extractor->quota.limits);
}

void extractor_field(struct extractor *extractor, struct span name, struct span value)
{
    enum field field = field_of_name(name);
    if (role_of_field(field))
        read_addresses(extractor, value, role_of_field(field));
    else if (!description_add(&extractor->description, field, value, &extractor->quota))
        read_attached_field(extractor, field, value);
}

void extractor_body(struct extractor *extractor, struct span chunk)
{
    /* Checked between slices, so that a huge chunk is not read on past the limit. */
    enum { SLICE = 65536 };
    if (!extractor->in_body)
        extractor->body = mime_stream(&extractor->handler, &extractor->description);
    extractor->in_body = true;
    for (; chunk.len && !(extractor->findings->limits & LIMIT_HOSTS);
         chunk = span_skip(chunk, SLICE))
        stream_write(extractor->body, span_first(chunk, SLICE));
}

void extractor_finish(struct extractor *extractor)
{
    stream_close(&extractor->body);
}

void extractor_free(struct extractor *extractor)
{
    if (!extractor)
        return;
    stream_free(extractor->body);
    description_free(&extractor->description);
    free(extractor);
}
