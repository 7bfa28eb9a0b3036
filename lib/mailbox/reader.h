/*
 * Streams the messages of one file, which is an mbox or a single message, in any of the encodings
 * of base/input.h. After a fault, the messages before it have been delivered.
 */
#ifndef MAILBOX_READER_H
#define MAILBOX_READER_H

#include "base/span.h"
#include "mailbox/walk.h"

struct reader_sink {
    /* `number` counts an mbox's messages from 1, and is 0 for a file that is one message. */
    void (*begin)(void *context, size_t number);
    void (*data)(void *context, struct span chunk);
    /* Follows each begin. `whole` is false if a fault cut the message short. */
    void (*end)(void *context, bool whole);
    /* How many bytes of the file itself have been read. */
    void (*progress)(void *context, uint64_t offset);
    void *context;
};

enum reader_outcome {
    READER_DONE,
    READER_NOT_MAIL, /* it holds no mail, and neither its name nor its place promised any */
    READER_FAILED,   /* with an error that names the file; messages may have come before it */
};

enum reader_outcome reader_read(const struct mail_file *file, struct reader_sink sink,
                                struct error *error);

#endif
