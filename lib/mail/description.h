/*
 * What the Content- fields of a message or part say about its body. A field that makes no sense is
 * passed over, and a failed allocation is noted in the quota's limits.
 */
#ifndef MAIL_DESCRIPTION_H
#define MAIL_DESCRIPTION_H

#include "mail/content.h"
#include "mail/encoding/charset_label.h"
#include "mail/encoding/transfer.h"
#include "mail/fields.h"

/* Start from {0}. */
struct description {
    bool has_type;
    bool is_multipart;
    bool is_digest;
    bool joins_lines; /* format=flowed with delsp=yes */
    unsigned by_type; /* the enum content_kind bits that its media types claim */
    unsigned by_name; /* the same for its file names */
    enum transfer_encoding encoding;
    struct charset charset;
    struct buffer boundary;
    struct buffer base; /* the URL of Content-Base, or else of Content-Location */
};

/* Takes in one field. Returns false, and changes nothing, unless it is a Content- field. */
bool description_add(struct description *description, enum field field, struct span value,
                     struct quota *quota);

/* The kinds that the fields claim for the body. `usual` is the kind of a part without a type. */
unsigned description_kinds(const struct description *description, enum content_kind usual);

/* Leaves it as {0}. */
void description_free(struct description *description);

#endif
