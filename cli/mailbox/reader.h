/*
 * Streams the messages of one file, which is an mbox, a single message, or a message in the format
 * of Outlook or Apple Mail. The file may be in any of the encodings of base/input.h. After a fault,
 * the messages before it have been delivered.
 */
#ifndef CLI_MAILBOX_READER_H
#define CLI_MAILBOX_READER_H

#include "base/span.h"
#include "cli/mailbox/message.h"
#include "cli/mailbox/walk.h"

struct sandbox;

struct reader_sink {
    /* `number` counts an mbox's messages from 1, and is 0 for a file that is one message. */
    void (*begin)(void *context, size_t number);
    void (*data)(void *context, struct span chunk);
    /* Follows each begin. */
    void (*end)(void *context, enum fidelity fidelity);
    /* How many bytes of the file itself have been read. May be NULL. */
    void (*progress)(void *context, uint64_t offset);
    void *context;
};

enum reader_outcome {
    READER_DONE,
    READER_NOT_MAIL, /* it holds no mail, and neither its name nor its place promised any */
    READER_FAILED,   /* with an error that names the file; messages may have come before it */
};

/* The sandbox converts Outlook's .msg files. */
enum reader_outcome reader_read(const struct mail_file *file, struct sandbox *sandbox,
                                struct reader_sink sink, struct error *error);

#endif
