/*
 * Has the attachments of one message read in the sandbox, and passes what they contain to the
 * caller's own readers. No document, archive or image is parsed in this process, and what a helper
 * returns is treated as a stranger's bytes.
 *
 * A reader that fails or reaches a limit sets LIMIT_ATTACHMENT, and what it found until then is
 * kept. A file that is switched off, unsupported or encrypted sets a bit of enum unread.
 */
#ifndef ATTACHMENT_ATTACHMENTS_H
#define ATTACHMENT_ATTACHMENTS_H

#include "attachment/kind.h"
#include "attachment/protocol.h"
#include "base/error.h"
#include "mail/stream.h"

struct sandbox;

struct attachment_handler {
    /*
     * Returns the stream that reads some content, which is closed for the caller. `name` is empty
     * except for a file. That stream may itself call attachment_stream.
     */
    struct stream *(*open)(void *context, enum record_type content, struct span name);
    /* Takes a whole URL, which may be relative. `role` is ROLE_LINK or ROLE_IMAGE. */
    void (*url)(void *context, struct span url, unsigned role);
    void *context;
};

/* Set the first six members and zero the rest. It owns nothing while no stream is being closed. */
struct attachments {
    struct sandbox *sandbox;
    unsigned readers; /* the bits of `read_attachments` */
    struct attachment_handler handler;
    unsigned *limits; /* where the enum limit bits go */
    unsigned *unread; /* where the enum unread bits go */
    uint64_t client;  /* as in struct sandbox_job */

    /* What the message has used up. */
    unsigned jobs;
    int64_t time;
    size_t reply_bytes;

    /* These are set while an attachment of the message itself is being read. */
    int64_t deadline;
    unsigned depth;             /* how many attachments a file that turns up now is inside */
    struct spooled_file *queue; /* such files that wait for the running job to end */
    unsigned queue_length;
};

/*
 * Takes a file of this kind from its first byte. Closing the stream reads the file and blocks
 * until that is done; freeing it does not. Returns NULL if the file is not to be read.
 */
struct stream *attachment_stream(struct attachments *attachments, enum attachment_kind kind);

/* Has a PDF's stream decrypt the file when it is closed. False for any other stream, or NULL. */
bool attachment_decrypt(struct stream *stream);

/* False, with the package to install, if an optional one of these readers cannot run. */
bool attachment_readers_test(struct sandbox *sandbox, unsigned readers, struct error *error);

#endif
