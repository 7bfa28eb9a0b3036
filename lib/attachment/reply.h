/*
 * Passes the records of one job to the handler of attachments.h. The helper may have been taken
 * over, so a record that breaks the protocol ends the job and sets LIMIT_ATTACHMENT.
 */
#ifndef ATTACHMENT_REPLY_H
#define ATTACHMENT_REPLY_H

#include "attachment/attachments.h"

/* Once one of these is set, nothing more of the message is read. */
enum { LIMITS_THAT_END_READING = LIMIT_HOSTS | LIMIT_WORK };

/* Start from {.attachments = ...}. */
struct reply {
    struct attachments *attachments;
    unsigned unread; /* the enum unread bits that this job reported */
    bool has_text;
    struct stream *text;
    struct stream *item;
};

/* The on_record of a sandbox_job, whose context is a reply. */
bool reply_read_record(void *reply, unsigned type, struct span data);

/* Closes the streams that are still open. */
void reply_finish(struct reply *reply);

#endif
