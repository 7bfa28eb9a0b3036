/*
 * The kinds of content that a part can be read as, and the three things that point to one: its
 * media type, its file name and its first bytes. Clients differ on which they believe, so each
 * gives a set of kinds, and the part is read as all of them. Nothing fails: the set may be empty.
 */
#ifndef MAIL_CONTENT_H
#define MAIL_CONTENT_H

#include "base/span.h"

enum content_kind {
    CONTENT_TEXT = 1 << 0,
    CONTENT_HTML = 1 << 1,
    CONTENT_XML = 1 << 2,
    CONTENT_CALENDAR = 1 << 3,
    CONTENT_MESSAGE = 1 << 4,
    CONTENT_PDF = 1 << 5,
    CONTENT_CODE = 1 << 6, /* text that is not meant for people, such as a script or a signature */
    CONTENT_BOUNCED = 1 << 7, /* beside CONTENT_TEXT: a delivery report, or a message's fields */
    CONTENT_MEDIA = 1 << 8,   /* a picture, a sound or a film */
    TEXTUAL_CONTENT = CONTENT_TEXT | CONTENT_HTML | CONTENT_XML | CONTENT_CALENDAR |
                      CONTENT_MESSAGE | CONTENT_CODE,
};

unsigned content_of_type(struct span type, struct span subtype);
unsigned content_of_file_name(struct span name);

/* The kind of text that a file with these first bytes holds, or 0 if it is binary. */
unsigned content_of_text(struct span head);

#endif
