/*
 * Puts the attachments back into a message that Apple Mail stored as Messages/ID.partial.emlx.
 * There, such a part has its header and no body. Its content is the file in
 * Attachments/ID/NUMBER/, or in old versions Messages/ID.NUMBER.emlxpart. An attachment that Apple
 * Mail never downloaded leaves the message incomplete.
 */
#ifndef CLI_MAILBOX_APPLE_H
#define CLI_MAILBOX_APPLE_H

#include "base/span.h"
#include "cli/mailbox/message.h"

bool apple_is_partial(const char *path);

/* `message` is the mail in the file at `path`. Passes the restored one to `write`, in pieces. */
enum fidelity apple_restore(const char *path, struct span message,
                            void (*write)(void *context, struct span bytes), void *context);

#endif
