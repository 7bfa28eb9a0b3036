#include "extract/extractor.h"

#include "extract/part.h"
#include "extract/relay.h"
#include "extract/text/prose.h"
#include "extract/url/reader.h"
#include "mail/address.h"
#include "mail/encoding/encoded_words.h"

/* The work (mail/quota.h) of setting up the readers for one field. */
enum { TEXT_FIELD_WORK = 400 };

static void read_addresses(struct extractor *extractor, struct span value, unsigned role)
{
    unsigned *limits = extractor->quota.limits;
    struct link link = link_for(extractor->findings, role);
    size_t count = address_list_read(value, relay_add_address, &link, limits);
    struct buffer decoded = {0};
    if (span_has_text(value, "=?") && (count == 0 || !findings_are_closed(extractor->findings))) {
        words_add_decoded(&decoded, value, &extractor->quota);
        value = buffer_span(&decoded);
    }
    /* Some senders encode the whole field, and clients decode it. */
    if (count == 0)
        address_list_read(buffer_span(&decoded), relay_add_address, &link, limits);
    if (role != ROLE_LINK)
        relay_read_names(extractor->findings, value, role);
    note_and_free(limits, &decoded);
}

static void read_prose(struct extractor *extractor, struct span text)
{
    stream_read_all(prose_stream(extractor->findings), text);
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
        /* An unsubscribe address is something that a reader follows, so it is a link as well. */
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
    quota_spend(&extractor->quota, TEXT_FIELD_WORK);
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
    const struct extractor *extractor = context;
    if (findings_are_closed(extractor->findings))
        return;
    if (role_of_field(field))
        read_addresses(context, value, ROLE_MAILTO);
    else if (field == FIELD_SUBJECT)
        read_encoded_text(context, value, read_prose);
    else if (field == FIELD_LIST_UNSUBSCRIBE)
        read_encoded_text(context, value, read_url_list);
}

static void read_unpacked_url(void *context, struct span url, unsigned role)
{
    const struct extractor *extractor = context;
    struct url_scope scope = {0};
    struct url_reader urls = {.scope = &scope};
    url_reader_begin(&urls, link_for(extractor->findings, role));
    url_reader_write(&urls, url);
    url_reader_end(&urls);
    url_reader_free(&urls);
}

void extractor_init(struct extractor *extractor, struct findings *findings, struct excerpt *excerpt)
{
    *extractor = (struct extractor){
        .findings = findings,
        .excerpt = excerpt,
        .quota = {.limits = &findings->limits, .work = &findings->work},
        .mime = {part_stream, read_attached_field, extractor, &extractor->quota},
        .attachments = {.handler = {part_unpacked_stream, read_unpacked_url, extractor},
                        .limits = &findings->limits,
                        .unread = &findings->unread},
    };
    if (excerpt)
        findings->page_copy = excerpt_stream(excerpt, PASSAGE_PAGES, false);
}

void extractor_envelope(struct extractor *extractor, struct span address)
{
    struct link link = link_for(extractor->findings, ROLE_ENVELOPE);
    address_list_read(address, relay_add_address, &link, extractor->quota.limits);
}

void extractor_field(struct extractor *extractor, struct span name, struct span value)
{
    enum field field = field_of_name(name);
    quota_earn(&extractor->quota, name.len + value.len);
    if (role_of_field(field))
        read_addresses(extractor, value, role_of_field(field));
    else if (!description_add(&extractor->description, field, value, &extractor->quota))
        read_attached_field(extractor, field, value);
}

void extractor_body(struct extractor *extractor, struct span chunk)
{
    if (!extractor->in_body)
        extractor->body = mime_stream(&extractor->mime, &extractor->description);
    extractor->in_body = true;
    quota_earn(&extractor->quota, chunk.len);
    if (!findings_are_closed(extractor->findings))
        stream_write(extractor->body, chunk);
}

void extractor_finish(struct extractor *extractor)
{
    stream_close(&extractor->body);
    stream_close(&extractor->findings->page_copy);
}

void extractor_free(struct extractor *extractor)
{
    stream_free(extractor->body);
    stream_close(&extractor->findings->page_copy);
    description_free(&extractor->description);
}
