/*
 * Viewers find objects through the cross-reference table, so anything may stand between them. A
 * lexer that followed every string and stream could be led astray there. This one looks for a few
 * names wherever they are, and reads only what follows them.
 */
#include "extract/pdf/pdf.h"

#include <assert.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/scan.h"
#include "extract/pdf/pdf_string.h"
#include "extract/work.h"

enum { INFLATE_STEP = 16384 };

/* What the names since the last "obj" say about a stream that may follow. */
struct dictionary {
    bool holds_objects;
    bool has_filter;
    bool has_other_filter;
};

struct pdf {
    struct stream stream;
    struct findings *findings;
    struct quota *quota;
    bool is_object_stream;
    enum { SEARCHING, IN_NAME, BEFORE_VALUE, IN_COMMENT, IN_STRING } state;
    char name[48]; /* undecoded; it holds any name that matters, even with each letter as #XX */
    size_t name_len;
    bool is_uri;   /* the value that comes next belongs to the key /URI */
    char previous; /* the last byte that was not white space */
    struct recent recent;
    struct dictionary dictionary;
    struct url_scope scope;
    struct url_reader urls;
    struct pdf_string string;
    bool *is_encrypted;  /* NULL if that is of no interest */
    bool is_damaged;     /* an object stream could not be inflated to its end */
    bool objects_follow; /* the next byte starts a compressed object stream */
    z_stream inflater;
    struct stream *objects; /* reads what is being inflated */
    bool has_input;         /* the inflater has had a byte of this stream */
};

static struct stream *pdf_new(struct findings *findings, struct quota *quota,
                              bool is_object_stream);

static bool is_blank(int c)
{
    return ascii_is_space(c) || c == '\0';
}

static bool is_regular(int c)
{
    return !is_blank(c) && c != '/' && c != '(' && c != ')' && c != '<' && c != '>' && c != '[' &&
           c != ']' && c != '{' && c != '}' && c != '%';
}

static void begin_objects(struct pdf *pdf)
{
    pdf->objects_follow = false;
    if ((pdf->inflater.state ? inflateReset(&pdf->inflater) : inflateInit(&pdf->inflater)) !=
        Z_OK) {
        pdf->findings->limits |= LIMIT_MEMORY;
        return;
    }
    work_spend(pdf->findings, WORK_READER);
    pdf->is_damaged |= pdf->objects != NULL;
    stream_close(&pdf->objects);
    pdf->objects = pdf_new(pdf->findings, pdf->quota, true);
    pdf->has_input = false;
}

/* Inflates the next bytes of an object stream, and closes it at its end or at its first fault. */
static void inflate_objects(struct pdf *pdf, struct span bytes)
{
    if (!pdf->has_input)
        bytes = span_skip(bytes, span_count(bytes, ascii_is_space));
    if (bytes.len == 0)
        return;
    pdf->has_input = true;
    z_stream *inflater = &pdf->inflater;
    assert(inflater->state && !pdf->is_object_stream && bytes.len <= INFLATE_STEP);
    inflater->next_in = (const Bytef *)bytes.ptr;
    inflater->avail_in = (uInt)bytes.len;
    int status = Z_OK;
    do {
        char out[INFLATE_STEP];
        inflater->next_out = (Bytef *)out;
        inflater->avail_out = sizeof out;
        status = inflate(inflater, Z_NO_FLUSH);
        struct span inflated = span_make(out, sizeof out - inflater->avail_out);
        struct span allowed = span_first(inflated, MAX_INFLATED - pdf->quota->inflated);
        pdf->quota->inflated += allowed.len;
        work_spend(pdf->findings, WORK_STEP + allowed.len * WORK_SCANNED_BYTE);
        stream_write(pdf->objects, allowed);
        if (allowed.len < inflated.len || status == Z_MEM_ERROR) {
            pdf->findings->limits |= status == Z_MEM_ERROR ? LIMIT_MEMORY : LIMIT_PDF;
            status = Z_STREAM_END;
        } else if (findings_are_closed(pdf->findings)) {
            status = Z_STREAM_END;
        }
    } while (status == Z_OK && (inflater->avail_in || inflater->avail_out == 0));
    if (status == Z_OK || status == Z_BUF_ERROR)
        return;
    pdf->is_damaged |= status != Z_STREAM_END;
    stream_close(&pdf->objects);
}

static struct span decoded_name(struct pdf *pdf)
{
    size_t len = 0;
    for (struct span rest = span_make(pdf->name, pdf->name_len); rest.len;)
        pdf->name[len++] = (char)span_take_byte(&rest, '#');
    return span_make(pdf->name, len);
}

static void end_name(struct pdf *pdf)
{
    struct span name = decoded_name(pdf);
    struct dictionary *dictionary = &pdf->dictionary;
    pdf->is_uri = span_is(name, "URI");
    pdf->previous = '/';
    pdf->state =
        pdf->is_uri || span_is(name, "F") || span_is(name, "Base") ? BEFORE_VALUE : SEARCHING;
    if (span_is(name, "ObjStm") || span_is(name, "First"))
        dictionary->holds_objects = !pdf->is_object_stream;
    else if (span_is(name, "Encrypt") && pdf->is_encrypted)
        *pdf->is_encrypted = true;
    else if (span_is(name, "Image"))
        pdf->findings->unread |= UNREAD_IMAGE;
    else if (span_is(name, "Filter"))
        dictionary->has_filter = true;
    else if (span_starts(name, "ASCII") || span_is(name, "LZWDecode") ||
             span_is(name, "RunLengthDecode") || span_is(name, "Predictor"))
        dictionary->has_other_filter = true;
}

static void in_name(struct pdf *pdf, struct span *rest)
{
    size_t available = rest->len;
    for (; rest->len && is_regular(span_at(*rest, 0)); *rest = span_skip(*rest, 1))
        if (pdf->name_len < sizeof pdf->name)
            pdf->name[pdf->name_len++] = rest->ptr[0];
    work_spend(pdf->findings, (available - rest->len) * 2 * WORK_SCANNED_BYTE);
    if (rest->len)
        end_name(pdf);
}

static void begin_string(struct pdf *pdf, char opener, bool is_declared)
{
    pdf_string_begin(&pdf->string, opener, is_declared, &pdf->urls,
                     link_for(pdf->findings, ROLE_LINK));
    pdf->state = IN_STRING;
}

static void before_value(struct pdf *pdf, struct span *rest)
{
    char c = rest->ptr[0];
    if (pdf->state == IN_COMMENT || c == '%') {
        pdf->state = c == '\r' || c == '\n' ? BEFORE_VALUE : IN_COMMENT;
    } else if (c == '(' || c == '<') {
        begin_string(pdf, c, pdf->is_uri);
    } else if (!is_blank(c)) {
        pdf->state = SEARCHING;
        return;
    }
    *rest = span_skip(*rest, 1);
}

/* A URI may be an object of its own: a string after "obj", or after another object in a stream. */
static bool may_start_object(const struct pdf *pdf)
{
    char c = pdf->previous;
    return c == 'j' ||
           (pdf->is_object_stream && (ascii_is_digit(c) || c == '>' || c == ']' || c == ')'));
}

static void read_keyword_end(struct pdf *pdf)
{
    struct dictionary dictionary = pdf->dictionary;
    bool is_stream = recent_is(pdf->recent, "stream");
    if (is_stream || recent_is(pdf->recent, "endobj"))
        pdf->dictionary = (struct dictionary){0};
    if (!is_stream || !dictionary.holds_objects || !dictionary.has_filter ||
        recent_is(pdf->recent, "dstream"))
        return;
    if (dictionary.has_other_filter)
        pdf->findings->limits |= LIMIT_PDF;
    else
        pdf->objects_follow = true;
}

/* Matches the first byte of a name or a string, and the last byte of "stream" and "obj". */
static inline scan_matches matters(scan_bytes c)
{
    return (c == '/') | (c == '(') | (c == '<') | (c == 'm') | (c == 'j');
}

/* Returns after each byte that may matter, so that inflating can start right behind it. */
static void search(struct pdf *pdf, struct span *rest)
{
    size_t len = scan_find(*rest, matters);
    struct span taken = span_take_first(rest, len + 1);
    recent_add(&pdf->recent, taken);
    int c = span_at(taken, len);
    while (len && is_blank(taken.ptr[len - 1]))
        len--;
    if (len)
        pdf->previous = taken.ptr[len - 1];
    if (c == '/') {
        pdf->name_len = 0;
        pdf->state = IN_NAME;
    } else if (c == 'm' || c == 'j') {
        read_keyword_end(pdf);
    } else if (c >= 0 && may_start_object(pdf)) {
        begin_string(pdf, (char)c, false);
    }
    if (c >= 0)
        pdf->previous = (char)c;
}

static void step(struct pdf *pdf, struct span *rest)
{
    if (pdf->state == SEARCHING)
        search(pdf, rest);
    else if (pdf->state == IN_NAME)
        in_name(pdf, rest);
    else if (pdf->state != IN_STRING)
        before_value(pdf, rest);
    else if (pdf_string_take(&pdf->string, rest))
        pdf->state = SEARCHING;
}

static void pdf_write(void *self, struct span bytes)
{
    struct pdf *pdf = self;
    for (; bytes.len && !findings_are_closed(pdf->findings);
         bytes = span_skip(bytes, INFLATE_STEP)) {
        for (struct span rest = span_first(bytes, INFLATE_STEP); rest.len;) {
            struct span before = rest;
            step(pdf, &rest);
            work_spend(pdf->findings, WORK_STEP + (before.len - rest.len) * WORK_SCANNED_BYTE);
            if (pdf->objects)
                inflate_objects(pdf, span_first(before, before.len - rest.len));
            if (pdf->objects_follow)
                begin_objects(pdf);
        }
    }
}

static void pdf_finish(void *self)
{
    struct pdf *pdf = self;
    /* The streams of an encrypted file all look damaged, and only its trailer says why. */
    bool is_encrypted = pdf->is_encrypted && *pdf->is_encrypted;
    if (!is_encrypted && (pdf->is_damaged || pdf->objects) && !findings_are_closed(pdf->findings))
        pdf->findings->limits |= LIMIT_ATTACHMENT;
    stream_close(&pdf->objects);
    url_reader_end(&pdf->urls);
}

static void pdf_release(void *self)
{
    struct pdf *pdf = self;
    stream_free(pdf->objects);
    url_reader_free(&pdf->urls);
    inflateEnd(&pdf->inflater);
}

static struct stream *pdf_new(struct findings *findings, struct quota *quota, bool is_object_stream)
{
    static const struct stream_type type = {sizeof(struct pdf), pdf_write, pdf_finish, pdf_release};
    struct pdf *pdf = stream_new(&type, &findings->limits);
    if (!pdf)
        return NULL;
    pdf->findings = findings;
    pdf->quota = quota;
    pdf->is_object_stream = is_object_stream;
    pdf->urls.scope = &pdf->scope;
    return &pdf->stream;
}

struct stream *pdf_stream(struct findings *findings, struct quota *quota, bool *is_encrypted)
{
    struct stream *pdf = pdf_new(findings, quota, false);
    if (pdf)
        ((struct pdf *)pdf)->is_encrypted = is_encrypted;
    return pdf;
}
