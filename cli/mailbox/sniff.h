/*
 * Tells from a file's first bytes what kind of stored mail it is. A file that should hold mail but
 * cannot be read as such is refused, with a reason that tells the user what to do.
 */
#ifndef CLI_MAILBOX_SNIFF_H
#define CLI_MAILBOX_SNIFF_H

#include "base/span.h"
#include "cli/mailbox/walk.h"

/* sniff_file needs this many bytes, or the whole of a shorter file. */
enum { SNIFF_LEN = 16 * 1024 };

struct sniffed {
    enum { FILE_MESSAGE, FILE_MBOX, FILE_OUTLOOK, FILE_EMPTY, FILE_OTHER, FILE_REFUSED } kind;
    size_t start;       /* of the mail in the file */
    uint64_t len;       /* of the mail, or UINT64_MAX for all that follows */
    const char *reason; /* for FILE_REFUSED: the cause and the remedy, a static string */
};

struct sniffed sniff_file(struct span head, enum expectation expectation);

#endif
