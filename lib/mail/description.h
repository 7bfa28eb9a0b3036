/* What the Content- fields of a message or part say about its body. */
#ifndef MAIL_DESCRIPTION_H
#define MAIL_DESCRIPTION_H

#include "mail/encoding/charset_label.h"
#include "mail/encoding/transfer.h"
#include "mail/fields.h"

enum content_kind {
    CONTENT_BINARY, /* not read */
    CONTENT_TEXT,
    CONTENT_HTML,
    CONTENT_XML,
    CONTENT_CALENDAR,
    CONTENT_PDF,
    CONTENT_MESSAGE,
};

/* Start from {0}. */
struct description {
    bool has_type;
    bool is_multipart;
    bool is_digest;
    bool joins_lines; /* format=flowed with delsp=yes */
    enum content_kind by_type;
    enum content_kind by_name;
    enum transfer_encoding encoding;
    struct charset charset;
    struct buffer boundary;
    struct buffer base; /* the URL of Content-Base, or else of Content-Location */
};

/* False for a field that describes nothing. */
bool description_add(struct description *description, enum field field, struct span value,
                     struct quota *quota);

/*
 * Call after the last field. Leaves in `by_type` and `by_name` the ways to read the body: a client
 * shows it by the one and opens it by the other. `usual` is the kind of a part without a type.
 */
void description_settle(struct description *description, enum content_kind usual);

/* Leaves it as {0}. */
void description_free(struct description *description);

#endif
