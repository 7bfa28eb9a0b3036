/*
 * What the daemon and the readers in the sandbox (lib/attachment/helper/) say to each other, and
 * the limits that both sides know. docs/extraction.md explains the limits.
 */
#ifndef ATTACHMENT_PROTOCOL_H
#define ATTACHMENT_PROTOCOL_H

#include <stdint.h>

#define JOB_UNPACK "attachment"
#define JOB_OUTLOOK "outlook"
#define JOB_PDF_TEXT "pdf-text"
#define JOB_PDF_DECRYPT "pdf-decrypt"
#define JOB_QR "qr"

enum {
    MAX_ATTACHMENT_SIZE = 64 << 20,
    MAX_ATTACHMENT_DEPTH = 8,
    MAX_ATTACHMENT_REPLY = 64 << 20, /* for all the attachments of a message together */
};

/* The request of JOB_UNPACK. */
struct unpack_request {
    uint8_t readers; /* the bits of `read_attachments` */
    uint8_t depth;   /* how many attachments this one is inside */
};

enum record_type {
    RECORD_PAGES, /* more of what pdftotext writes, in the lines of its pages */
    RECORD_TEXT,  /* more of a document's text, in UTF-8 */
    RECORD_LINK,  /* a URL that a reader can follow */
    RECORD_IMAGE, /* a URL that the document loads by itself */
    /* These four begin an item, which RECORD_DATA fills and any other record ends. */
    RECORD_HTML,    /* in UTF-8, whatever character set it declares */
    RECORD_FILE,    /* a member that has no media type; holds its name */
    RECORD_MESSAGE, /* an RFC 5322 message or MIME entity, with its header */
    RECORD_PDF, /* a decrypted copy of the input, of which only the links are still to be read */
    RECORD_DATA,
    RECORD_UNREAD,     /* holds one byte of enum unread bits */
    RECORD_INCOMPLETE, /* the file is damaged, or passed a limit */
};

#endif
