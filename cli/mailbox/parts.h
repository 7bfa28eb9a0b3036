/*
 * Finds the parts of a stored message that is held in memory, with their exact bytes and their
 * numbers, so that a part can be taken out or put back. The parser of mail/mime.h cannot do that,
 * as it streams decoded content. This one follows only structure that mail programs write.
 */
#ifndef CLI_MAILBOX_PARTS_H
#define CLI_MAILBOX_PARTS_H

#include "mail/description.h"

/* The spans are parts of the message. */
struct stored_part {
    const char *number; /* as IMAP counts parts: "2", "2.1" */
    struct span header; /* with the empty line that ends it */
    struct span body;   /* still encoded */
    unsigned kinds;     /* the enum content_kind bits that its type and name claim */
    enum transfer_encoding encoding;
};

/* Returns true to have the parts inside visited too, if the part is an attached message. */
typedef bool part_visitor(void *context, const struct stored_part *part);

/*
 * Visits each part in order, but for the multiparts that hold them. Returns false if some may have
 * been missed, for a limit or a lack of memory.
 */
bool parts_walk(struct span message, part_visitor *visit, void *context);

#endif
