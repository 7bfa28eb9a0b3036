/*
 * Takes out the messages that are attached to another, as people attach them to an abuse report: as
 * message/rfc822, as an .eml or .msg file, as such files in an archive, or as a header alone. If
 * there is none, it looks for an inline forward. A message that is attached to one of those stays
 * inside it. After a limit or a failure, the messages that were found until then have been visited.
 */
#ifndef CLI_MAILBOX_ATTACHED_H
#define CLI_MAILBOX_ATTACHED_H

#include "base/span.h"
#include "cli/mailbox/message.h"

struct sandbox;

/* `message` is valid during the call only. */
typedef void attached_visitor(void *context, struct span message, enum fidelity fidelity);

/* False if a message may have been missed or was unreadable, or the report may be no report. */
bool attached_find(struct span report, struct sandbox *sandbox, attached_visitor *visit,
                   void *context);

#endif
