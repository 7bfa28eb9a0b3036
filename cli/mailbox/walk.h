/*
 * Finds the files under a path. It visits a folder's entries in the order of their names' bytes,
 * follows symbolic links unless they lead in a circle, and skips a Maildir's tmp and the
 * attachments in Apple Mail's store. A folder that cannot be listed is reported as a fault.
 */
#ifndef CLI_MAILBOX_WALK_H
#define CLI_MAILBOX_WALK_H

#include <stdint.h>
#include <sys/types.h>

#include "base/error.h"

/* What a file's name and place say about it. */
enum expectation {
    EXPECT_ANYTHING, /* it merely lies in a folder */
    EXPECT_MAIL,     /* the user named it, or it is named as Outlook names its files */
    EXPECT_MBOX,     /* it is named like an mbox, so it is split even without a first "From " */
    EXPECT_MESSAGE,  /* it is an .eml file or lies in a Maildir, so it is never split */
};

struct mail_file {
    const char *path;
    enum expectation expectation;
    off_t size; /* -1 for a pipe */
};

/* Arguments are valid during the call only. The walk goes on after a fault. */
struct walk_sink {
    void (*file)(void *context, const struct mail_file *file);
    void (*fault)(void *context, const struct error *error);
    void *context;
};

/* A path that is no folder, or "-", is handed on as it is, whether or not it exists. */
void walk_path(const char *path, struct walk_sink sink);

/* Adds up the sizes of the files under `paths`, which ends with NULL. Gives 0 if one is a pipe. */
uint64_t walk_total_size(char *const *paths);

#endif
