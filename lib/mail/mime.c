#include "mail/mime.h"

#include <assert.h>

#include "mail/boundaries.h"

/* Encoded messages nested deeper than this count against MAX_REDECODED. */
enum { FREE_ENCODINGS = 2 };

/* The work (mail/quota.h) that each step costs. A byte costs more for each decoding around it. */
enum {
    BYTE_WORK = 2,
    DECODED_BYTE_WORK = 10,
    MOST_BYTE_WORK = 40,
    DASH_LINE_WORK = 150,
    FIELD_WORK = 150,
    FIELD_BYTE_WORK = 12
};

/*
 * Clients show the text before a multipart's first boundary only if no part follows, so we hold it
 * back until we know. A longer preamble is read in any case.
 */
enum { HELD_PREAMBLE = 16384 };

/*
 * One parser follows multiparts and attached messages to any depth, without recursion. Only a
 * message that must be decoded first gets a parser of its own, further down the `body` stream.
 */
struct mime {
    struct stream stream;
    const struct mime_handler *handler;
    struct quota *quota;
    unsigned encodings;     /* how many encoded messages lie around this parser */
    unsigned enclosed_from; /* the depth of the outermost attached message; 0 outside any */
    struct boundaries boundaries;
    struct dash_finder dashes;

    /* The message or part being read. */
    enum { IN_FIELDS, IN_PREAMBLE, IN_BODY, STOPPED } state;
    unsigned depth;
    unsigned number;
    bool in_digest;
    struct field_reader fields;
    struct description description;
    struct stream *body;
    bool body_is_message;
    bool body_began_early; /* the body was opened at a stray line among the fields */

    /*
     * A part that ended at a malformed boundary line. Strict clients do not end it there, so it
     * goes on being read beside the next part.
     */
    struct stream *unended;
};

static void add_field(void *context, struct span name, struct span value)
{
    struct mime *mime = context;
    enum field field = field_of_name(name);
    if (!quota_spend(mime->quota, FIELD_WORK + (field ? FIELD_BYTE_WORK * value.len : 0)))
        return;
    if (description_add(&mime->description, field, value, mime->quota))
        mime->body_began_early = false;
    else if (!mime->number && mime->handler->field)
        mime->handler->field(mime->handler->context, field, value);
}

/* `number` is 0 for a message. */
static void begin_fields(struct mime *mime, unsigned depth, unsigned number)
{
    assert(!mime->body);
    field_reader_reset(&mime->fields);
    description_free(&mime->description);
    mime->state = IN_FIELDS;
    mime->depth = depth;
    mime->number = number;
    if (depth < mime->enclosed_from)
        mime->enclosed_from = 0;
    if (!number && !mime->enclosed_from)
        mime->enclosed_from = depth;
    mime->in_digest = mime->body_began_early = mime->body_is_message = false;
}

static void open_body(struct mime *mime, const struct description *description, unsigned kinds)
{
    struct part part = {
        .kinds = kinds,
        .charset = description->charset,
        .joins_lines = description->joins_lines,
        .base = buffer_span(&description->base),
        .nesting = {mime->depth, mime->encodings, mime->enclosed_from > 0},
        .number = mime->number,
        .boundary = buffer_span(&description->boundary),
    };
    struct stream *reader = mime->handler->open(mime->handler->context, &part);
    mime->body = transfer_stream(description->encoding, reader, mime->quota->limits);
    mime->body_is_message = kinds & CONTENT_MESSAGE;
}

static unsigned claimed_kinds(const struct mime *mime)
{
    return description_kinds(&mime->description, mime->in_digest ? CONTENT_MESSAGE : CONTENT_TEXT);
}

static bool is_container(const struct mime *mime)
{
    return mime->description.is_multipart || claimed_kinds(mime) == CONTENT_MESSAGE;
}

static void push_boundary(struct mime *mime, struct span text, bool is_guessed)
{
    struct multipart multipart = {mime->depth + 1, 0, mime->description.is_digest, is_guessed};
    if (!boundaries_push(&mime->boundaries, text, multipart))
        *mime->quota->limits |= LIMIT_MEMORY;
}

static void begin_preamble(struct mime *mime, struct span boundary)
{
    mime->state = IN_PREAMBLE;
    mime->body = holding_stream(HELD_PREAMBLE, mime->body, mime->quota->limits);
    if (boundary.len)
        push_boundary(mime, boundary, false);
}

static void end_fields(struct mime *mime)
{
    const struct description *description = &mime->description;
    unsigned kinds = claimed_kinds(mime);
    field_reader_reset(&mime->fields);
    mime->state = IN_BODY;
    if (mime->body_began_early)
        return;
    stream_close(&mime->body);
    if (is_container(mime) && mime->depth >= MAX_DEPTH) {
        *mime->quota->limits |= LIMIT_DEPTH;
    } else if (kinds == CONTENT_MESSAGE && description->encoding == TRANSFER_IDENTITY &&
               mime->handler->field) {
        begin_fields(mime, mime->depth + 1, 0);
    } else {
        open_body(mime, description, kinds);
        if (description->is_multipart)
            begin_preamble(mime, buffer_span(&description->boundary));
    }
    buffer_free(&mime->description.boundary);
    buffer_free(&mime->description.base);
}

/*
 * Among a part's fields stands a line that is not a field. Some clients start the body there, and
 * others skip it. We do both: the body is opened now, and opened again at the empty line if a later
 * Content- field changed how it is to be read.
 */
static void read_stray_line(struct mime *mime)
{
    if (!mime->body) {
        mime->body_began_early = !is_container(mime);
        if (mime->body_began_early)
            open_body(mime, &mime->description, claimed_kinds(mime));
        else
            open_body(mime, &(struct description){0}, CONTENT_TEXT);
        stream_write(mime->body, buffer_span(&mime->fields.held));
    }
    field_reader_skip_line(&mime->fields);
}

static void read_content(struct mime *mime, struct span bytes)
{
    stream_write(mime->unended, bytes);
    while (bytes.len && mime->state == IN_FIELDS) {
        struct span before = bytes;
        enum fields_status status = field_reader_feed(&mime->fields, &bytes);
        stream_write(mime->body, span_first(before, before.len - bytes.len));
        if (status == FIELDS_END)
            end_fields(mime);
        else if (status == FIELDS_STRAY)
            read_stray_line(mime);
    }
    stream_write(mime->body, bytes);
}

static void flush_fields(struct mime *mime)
{
    if (mime->state != IN_FIELDS)
        return;
    field_reader_flush(&mime->fields);
    if (mime->fields.held.len)
        read_stray_line(mime);
}

static bool ends_preamble(const struct mime *mime, struct delimiter delimiter)
{
    return mime->state == IN_PREAMBLE && delimiter.multipart.depth == mime->depth + 1 &&
           !delimiter.is_closing && !(mime->description.by_type & ~CONTENT_CODE);
}

static void read_delimiter(struct mime *mime, struct delimiter delimiter, struct span line)
{
    flush_fields(mime);
    if (!delimiter.is_sloppy) {
        stream_close(&mime->unended);
    } else if (!mime->unended && !mime->body_is_message && mime->state != IN_PREAMBLE) {
        mime->unended = mime->body;
        mime->body = NULL;
    }
    stream_write(mime->unended, line);
    /* Clients hide the preamble and the epilogue, but only if they accept this boundary line. */
    bool is_certain = !delimiter.is_sloppy && !delimiter.multipart.is_guessed;
    if (is_certain && ends_preamble(mime, delimiter)) {
        stream_free(mime->body);
        mime->body = NULL;
    }
    stream_close(&mime->body);
    begin_fields(mime, delimiter.multipart.depth, delimiter.multipart.parts);
    if (delimiter.is_closing && is_certain) {
        mime->state = IN_BODY;
    } else if (delimiter.is_closing) {
        end_fields(mime);
    } else if (++mime->quota->parts > MAX_PARTS) {
        *mime->quota->limits |= LIMIT_PARTS;
        mime->state = STOPPED;
    } else {
        mime->in_digest = delimiter.multipart.is_digest;
    }
}

/* A multipart may declare no boundary, or a wrong one. A line like "--word" then serves. */
static void guess_boundary(struct mime *mime, struct span line)
{
    struct span text = span_trim(line);
    if (span_take(&text, "--") && span_count(text, ascii_is_visible) == text.len && text.len &&
        !span_ends_nocase(text, "--") && span_find_text(text, "://") == text.len)
        push_boundary(mime, text, true);
}

static void read_dash_line(struct mime *mime, struct span line)
{
    bool is_indented = mime->dashes.is_indented;
    quota_spend(mime->quota, DASH_LINE_WORK);
    if (mime->state == IN_FIELDS && !is_indented) {
        /* The empty line before a first delimiter may be missing. */
        field_reader_flush(&mime->fields);
        if (mime->description.is_multipart && span_starts(line, "--"))
            end_fields(mime);
    }
    struct delimiter delimiter;
    bool found = boundaries_match(&mime->boundaries, line, is_indented, &delimiter);
    if (!found && mime->state == IN_PREAMBLE) {
        guess_boundary(mime, line);
        found = boundaries_match(&mime->boundaries, line, is_indented, &delimiter);
    }
    if (found)
        read_delimiter(mime, delimiter, line);
    else
        read_content(mime, line);
}

static void mime_write(void *self, struct span bytes)
{
    struct mime *mime = self;
    if (mime->encodings > FREE_ENCODINGS && (mime->quota->redecoded += bytes.len) > MAX_REDECODED) {
        *mime->quota->limits |= LIMIT_DEPTH;
        mime->state = STOPPED;
    }
    size_t byte_work = mime->encodings > FREE_ENCODINGS ? MOST_BYTE_WORK
                       : mime->encodings                ? DECODED_BYTE_WORK
                                                        : BYTE_WORK;
    if (!quota_spend(mime->quota, byte_work * bytes.len))
        mime->state = STOPPED;
    while (bytes.len && mime->state != STOPPED) {
        if (mime->state == IN_BODY && !mime->boundaries.innermost) {
            read_content(mime, bytes);
            return;
        }
        struct span piece;
        if (dash_finder_next(&mime->dashes, &bytes, &piece))
            read_dash_line(mime, piece);
        else
            read_content(mime, piece);
    }
}

static void mime_finish(void *self)
{
    struct mime *mime = self;
    struct span last_line = dash_finder_rest(&mime->dashes);
    if (last_line.len && mime->state != STOPPED)
        read_dash_line(mime, last_line);
    flush_fields(mime);
    stream_close(&mime->unended);
    stream_close(&mime->body);
    note_if_failed(mime->quota->limits, &mime->dashes.line);
}

static void mime_release(void *self)
{
    struct mime *mime = self;
    stream_free(mime->unended);
    stream_free(mime->body);
    field_reader_reset(&mime->fields);
    description_free(&mime->description);
    boundaries_free(&mime->boundaries);
    buffer_free(&mime->dashes.line);
}

static struct mime *mime_new(const struct mime_handler *handler)
{
    static const struct stream_type type = {sizeof(struct mime), mime_write, mime_finish,
                                            mime_release};
    struct mime *mime = stream_new(&type, handler->quota->limits);
    if (!mime)
        return NULL;
    mime->handler = handler;
    mime->quota = handler->quota;
    mime->fields =
        (struct field_reader){.visit = add_field, .context = mime, .limits = mime->quota->limits};
    return mime;
}

struct stream *mime_stream(const struct mime_handler *handler, struct description *description)
{
    struct mime *mime = mime_new(handler);
    if (!mime)
        return NULL;
    mime->description = *description;
    *description = (struct description){0};
    end_fields(mime);
    return &mime->stream;
}

struct stream *mime_message_stream(const struct mime_handler *handler, struct nesting nesting)
{
    if (nesting.depth > MAX_DEPTH) {
        *handler->quota->limits |= LIMIT_DEPTH;
        return NULL;
    }
    struct mime *mime = mime_new(handler);
    if (!mime)
        return NULL;
    mime->encodings = nesting.encodings;
    begin_fields(mime, nesting.depth, 0);
    return &mime->stream;
}
