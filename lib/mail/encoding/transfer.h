/*
 * Undoes transfer encodings as forgivingly as mail clients do: a character that does not belong is
 * skipped or kept, and decoding goes on. Only an allocation can fail, which is noted in `limits`.
 */
#ifndef MAIL_ENCODING_TRANSFER_H
#define MAIL_ENCODING_TRANSFER_H

#include "mail/stream.h"

enum transfer_encoding {
    TRANSFER_IDENTITY,
    TRANSFER_BASE64,
    TRANSFER_QUOTED_PRINTABLE,
    TRANSFER_UUENCODE,
    TRANSFER_PERCENT, /* of a data: URI */
};

struct stream *transfer_stream(enum transfer_encoding encoding, struct stream *next,
                               unsigned *limits);

/* Decodes base64 in either alphabet, that of mail or that of URLs. */
void base64_add_decoded(struct buffer *out, struct span text);

#endif
