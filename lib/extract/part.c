#include "extract/part.h"

#include "extract/html/html.h"
#include "extract/pdf/pdf.h"
#include "extract/text/calendar.h"
#include "extract/text/prose.h"
#include "extract/work.h"
#include "mail/encoding/charset.h"
#include "mail/encoding/inline_files.h"
#include "mail/encoding/lines.h"

/* Each uuencoded file is read in several ways, so files inside files would multiply the work. */
enum { MAX_ENCODINGS_AROUND_INLINE_FILE = 3 };

/* Opens the readers of a part at its first write, which holds the head of the part. */
struct sniffer {
    struct stream stream;
    struct extractor *extractor;
    struct part part;
    struct buffer base; /* the bytes of part.base */
    bool is_open;
    bool is_encrypted_pdf;
    struct stream *attachment; /* beside `stream.next`, for a file that is read in the sandbox */
};

static struct stream *open_passage(const struct sniffer *sniffer, enum passage_kind kind)
{
    struct excerpt *excerpt = sniffer->extractor->excerpt;
    bool is_enclosed = sniffer->part.nesting.is_enclosed || (sniffer->part.kinds & CONTENT_BOUNCED);
    return excerpt ? excerpt_stream(excerpt, kind, is_enclosed) : NULL;
}

/* A file out of an archive or out of a text has a name, but no media type. */
static struct stream *open_file(struct extractor *extractor, struct span name,
                                struct nesting nesting)
{
    if (++extractor->quota.parts <= MAX_PARTS)
        return part_stream(extractor,
                           &(struct part){.kinds = content_of_file_name(name), .nesting = nesting});
    extractor->findings->limits |= LIMIT_PARTS;
    return NULL;
}

static struct stream *open_inline_file(void *context, struct span name)
{
    const struct sniffer *sniffer = context;
    if (sniffer->part.nesting.encodings <= MAX_ENCODINGS_AROUND_INLINE_FILE)
        return open_file(sniffer->extractor, name, nesting_inside(sniffer->part.nesting));
    sniffer->extractor->findings->limits |= LIMIT_DEPTH;
    return NULL;
}

static struct stream *open_plain_text(struct sniffer *sniffer)
{
    struct findings *findings = sniffer->extractor->findings;
    struct stream *reader =
        tee_stream(prose_stream(findings), open_passage(sniffer, PASSAGE_TEXT), &findings->limits);
    if (sniffer->part.joins_lines)
        reader = flowed_stream(reader, &findings->limits);
    return inline_files_stream(open_inline_file, sniffer, reader, &findings->limits);
}

/* Returns a stream that takes UTF-8. */
static struct stream *open_unicode(struct sniffer *sniffer, enum content_kind kind)
{
    struct quota *quota = &sniffer->extractor->quota;
    if (kind == CONTENT_TEXT)
        return open_plain_text(sniffer);
    if (kind == CONTENT_CALENDAR)
        return unfolding_stream(calendar_stream(sniffer->extractor->findings, quota),
                                quota->limits);
    return html_stream(sniffer->extractor->findings, quota, kind == CONTENT_XML, sniffer->part.base,
                       open_passage(sniffer, PASSAGE_HTML));
}

static struct stream *open_textual(struct sniffer *sniffer, enum content_kind kind,
                                   struct span head)
{
    struct quota *quota = &sniffer->extractor->quota;
    struct charset declared = sniffer->part.charset;
    bool is_markup = kind & (CONTENT_HTML | CONTENT_XML);
    struct stream *reader = charset_stream(declared, is_markup, open_unicode(sniffer, kind), quota);
    if (charset_may_hide_ascii(declared, head, is_markup, quota)) {
        struct stream *as_ascii = charset_ascii_stream(open_unicode(sniffer, kind), quota);
        reader = tee_stream(reader, as_ascii, quota->limits);
    }
    /* A calendar's fold may split a UTF-8 character, so it is also unfolded before conversion. */
    return kind == CONTENT_CALENDAR ? unfolding_stream(reader, quota->limits) : reader;
}

static struct stream *open_reader(struct sniffer *sniffer, enum content_kind kind, struct span head)
{
    struct extractor *extractor = sniffer->extractor;
    switch (kind) {
    case CONTENT_TEXT:
    case CONTENT_HTML:
    case CONTENT_XML:
    case CONTENT_CALENDAR:
        return open_textual(sniffer, kind, head);
    case CONTENT_MESSAGE:
        return mime_message_stream(&extractor->mime, nesting_inside(sniffer->part.nesting));
    case CONTENT_PDF:
        return pdf_stream(extractor->findings, &extractor->quota, &sniffer->is_encrypted_pdf);
    default:
        return NULL;
    }
}

/* A PDF may follow other text, but then its objects or some binary bytes follow its header. */
static bool only_mentions_pdf(unsigned claimed, struct span head)
{
    struct span pdf = attachment_from_pdf_header(head);
    bool is_first_line = pdf.len == head.len && span_find_any(pdf, "\r\n") <= strlen("%PDF-1.7 ");
    for (struct span rest = pdf; rest.len;) {
        size_t at = span_find_text(rest, " obj");
        if (at < rest.len && ascii_is_digit(span_at(rest, at - 1)) &&
            !ascii_is_alpha(span_at(rest, at + strlen(" obj"))))
            return false;
        rest = span_skip(rest, at + 1);
    }
    return !(claimed & CONTENT_PDF) && !is_first_line && content_of_text(head) &&
           content_of_text(pdf);
}

/* The kinds of text that a part turns out to hold, if it claims to hold none. */
static unsigned unclaimed_text(unsigned claimed, enum attachment_kind attachment, struct span head)
{
    bool is_file = attachment != ATTACHMENT_NONE && attachment != ATTACHMENT_BLANK;
    if (is_file || (claimed & TEXTUAL_CONTENT))
        return 0;
    unsigned kinds = content_of_text(head);
    /* A viewer for pictures or PDFs shows no plain text, but a browser may still render markup. */
    return claimed & (CONTENT_MEDIA | CONTENT_PDF) ? kinds & ~(unsigned)CONTENT_TEXT : kinds;
}

static void open_readers(struct sniffer *sniffer, struct span head)
{
    struct extractor *extractor = sniffer->extractor;
    enum attachment_kind attachment = attachment_kind_of(head);
    unsigned kinds = sniffer->part.kinds;
    /* A PDF's header near the start of an archive is that of a member, which is read on its own. */
    if (attachment != ATTACHMENT_ZIP && attachment != ATTACHMENT_GZIP &&
        attachment != ATTACHMENT_TAR && attachment != ATTACHMENT_NONE &&
        attachment_from_pdf_header(head).len)
        kinds |= CONTENT_PDF;
    if (attachment == ATTACHMENT_PDF && only_mentions_pdf(sniffer->part.kinds, head))
        attachment = ATTACHMENT_NONE;
    kinds |= unclaimed_text(sniffer->part.kinds, attachment, head);
    struct stream **all = &sniffer->stream.next;
    for (unsigned kind = 1; kind <= kinds; kind <<= 1)
        if ((kinds & kind) && quota_spend(&extractor->quota, WORK_READER))
            *all = tee_stream(*all, open_reader(sniffer, kind, head), &extractor->findings->limits);
    if (attachment != ATTACHMENT_NONE)
        sniffer->attachment = attachment_stream(&extractor->attachments, attachment);
    sniffer->is_open = true;
    sniffer->stream.wants_no_more = !*all && !sniffer->attachment;
}

static void sniffer_write(void *self, struct span bytes)
{
    struct sniffer *sniffer = self;
    if (!sniffer->is_open)
        open_readers(sniffer, span_first(bytes, CHARSET_HEAD_SIZE));
    stream_write(sniffer->stream.next, bytes);
    stream_write(sniffer->attachment, bytes);
}

static void sniffer_finish(void *self)
{
    struct sniffer *sniffer = self;
    stream_close(&sniffer->stream.next);
    if (sniffer->is_encrypted_pdf && !attachment_decrypt(sniffer->attachment))
        sniffer->extractor->findings->unread |= UNREAD_ENCRYPTED;
    /* Closing an attachment reads it. One inside another is only queued, and is read later. */
    if (sniffer->extractor->attachments.depth == 0)
        sniffer->extractor->in_attachment = nesting_inside(sniffer->part.nesting);
    stream_close(&sniffer->attachment);
}

static void sniffer_release(void *self)
{
    struct sniffer *sniffer = self;
    stream_free(sniffer->attachment);
    buffer_free(&sniffer->base);
}

struct stream *part_stream(void *context, const struct part *part)
{
    struct extractor *extractor = context;
    static const struct stream_type type = {sizeof(struct sniffer), sniffer_write, sniffer_finish,
                                            sniffer_release};
    struct sniffer *sniffer = stream_new(&type, &extractor->findings->limits);
    if (!sniffer)
        return NULL;
    sniffer->extractor = extractor;
    sniffer->part = *part;
    buffer_add(&sniffer->base, part->base);
    sniffer->part.base = buffer_span(&sniffer->base);
    note_if_failed(&extractor->findings->limits, &sniffer->base);
    return holding_stream(CHARSET_HEAD_SIZE, &sniffer->stream, &extractor->findings->limits);
}

/* What a helper returns is not trusted to be valid UTF-8, so it is read like any other part. */
struct stream *part_unpacked_stream(void *context, enum record_type content, struct span name)
{
    struct extractor *extractor = context;
    struct nesting nesting = extractor->in_attachment;
    if (content == RECORD_FILE)
        return open_file(extractor, name, nesting);
    if (content == RECORD_MESSAGE)
        return mime_message_stream(&extractor->mime, nesting);
    if (content == RECORD_PDF)
        return pdf_stream(extractor->findings, &extractor->quota, NULL);
    struct stream *reader =
        part_stream(extractor, &(struct part){
                                   .kinds = content == RECORD_HTML ? CONTENT_HTML : CONTENT_TEXT,
                                   .charset = {.family = CHARSET_DEFAULT},
                                   .nesting = nesting,
                               });
    return content == RECORD_PAGES ? hyphenated_stream(reader, &extractor->findings->limits)
                                   : reader;
}
