/*
 * Converts a message that Outlook saved (.msg) into an RFC 5322 message, in the sandbox. The result
 * is a stranger's bytes, like any other message.
 */
#ifndef ATTACHMENT_OUTLOOK_H
#define ATTACHMENT_OUTLOOK_H

#include "base/span.h"

struct sandbox;
struct sandbox_input;

enum outlook_outcome {
    OUTLOOK_DONE,
    OUTLOOK_NO_MESSAGE, /* some other compound file, such as a .doc; nothing was written */
    OUTLOOK_INCOMPLETE, /* it is damaged or too large, or the job failed; some may be written */
};

/* True if a file that starts with these bytes (8 are enough) may be such a message. */
bool outlook_may_be_message(struct span head);

/* Passes the converted message to `write`, in pieces. */
enum outlook_outcome outlook_to_mail(struct sandbox *sandbox, struct sandbox_input *file,
                                     void (*write)(void *context, struct span bytes),
                                     void *context);

#endif
