/*
 * Reads a block of header fields from bytes that are cut anywhere, with LF or CRLF line ends. A
 * line that is no field is left to the caller. A field that is too long is cut, and that or a
 * failed allocation is noted in `limits`.
 */
#ifndef MAIL_FIELDS_H
#define MAIL_FIELDS_H

#include "mail/quota.h"

/* A field is held whole up to this size, ten times what Postfix lets through. */
enum { MAX_FIELD = 1 << 20 };

/* The fields that name hosts, and those that say how to read a body. */
enum field {
    FIELD_OTHER,
    FIELD_FROM,
    FIELD_SENDER,
    FIELD_REPLY_TO,
    FIELD_SUBJECT,
    FIELD_LIST_UNSUBSCRIBE,
    FIELD_CONTENT_TYPE,
    FIELD_CONTENT_DISPOSITION,
    FIELD_CONTENT_BASE,
    FIELD_CONTENT_LOCATION,
    FIELD_CONTENT_TRANSFER_ENCODING,
};

enum field field_of_name(struct span name);

/*
 * The name of the field that `line` starts, or an empty span if it starts none. A name is visible
 * ASCII, and white space may stand between it and its colon (RFC 5322, section 4.5).
 */
struct span field_name_in(struct span line);

/* True if a field before the first empty line has one of the `names` (base/word_list.h). */
bool fields_include(struct span header, const char *names);

/* `value` is all that follows the colon, without the last line end. Valid during the call only. */
typedef void field_visitor(void *context, struct span name, struct span value);

/* Start with the first three members set and the others zero. */
struct field_reader {
    field_visitor *visit;
    void *context;
    unsigned *limits;
    enum { IN_NAME, IN_VALUE, IN_IGNORED_LINE, AFTER_VALUE } state;
    bool past_first_line;
    size_t colon;
    struct buffer held;
};

enum fields_status {
    FIELDS_MORE,  /* all input was taken */
    FIELDS_END,   /* the empty line was taken */
    FIELDS_STRAY, /* a line is no field; `held` has as much of it as was taken */
};

/* Takes bytes off `rest`. A BOM and a first line that starts with "From " are skipped. */
enum fields_status field_reader_feed(struct field_reader *reader, struct span *rest);

/* After FIELDS_STRAY: goes on with the next line. */
void field_reader_skip_line(struct field_reader *reader);

/* Visits the last field without waiting for a fold. `held` keeps a line that is no field. */
void field_reader_flush(struct field_reader *reader);

/* Makes the reader ready for another block, and frees its memory. */
void field_reader_reset(struct field_reader *reader);

#endif
