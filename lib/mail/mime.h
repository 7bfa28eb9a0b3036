/*
 * Walks the MIME structure of a message, and hands each part, with its transfer encoding undone, to
 * a stream that the caller supplies. It does not read the parts itself. Broken structure is read as
 * forgiving clients read it. A limit or a failed allocation is noted in the quota's limits.
 */
#ifndef MAIL_MIME_H
#define MAIL_MIME_H

#include "mail/description.h"

/* How far down in the message a part lies. */
struct nesting {
    unsigned depth;     /* the multiparts, messages and files around it */
    unsigned encodings; /* those of them that had to be decoded or unpacked first */
    bool is_enclosed;   /* one of them is an attached message */
};

/* The nesting of what is decoded or unpacked from a part. */
static inline struct nesting nesting_inside(struct nesting outer)
{
    return (struct nesting){outer.depth + 1, outer.encodings + 1, outer.is_enclosed};
}

/* What is known about a part before its first byte. */
struct part {
    unsigned kinds; /* the enum content_kind bits that its type and name claim */
    struct charset charset;
    bool joins_lines; /* format=flowed with delsp=yes */
    struct span base; /* the URL for relative links; valid during the call only */
    struct nesting nesting;
    unsigned number;      /* its place in its multipart, from 1; 0 for the body of a message */
    struct span boundary; /* if it is the preamble of a multipart; valid during the call only */
};

struct mime_handler {
    /* Returns the stream that reads a part. The parser closes it. */
    struct stream *(*open)(void *context, const struct part *part);
    /* Takes a header field of an attached message. If NULL, such a message is a part like any. */
    void (*field)(void *context, enum field field, struct span value);
    void *context;
    struct quota *quota;
};

/* Takes the body of a message, and takes over its description. The handler must outlive it. */
struct stream *mime_stream(const struct mime_handler *handler, struct description *description);

/* Takes a whole attached message, header and body. */
struct stream *mime_message_stream(const struct mime_handler *handler, struct nesting nesting);

#endif
