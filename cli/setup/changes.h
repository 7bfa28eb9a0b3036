/* Writes and deletes several files, all of them or none. Start from {0}. */
#ifndef CLI_SETUP_CHANGES_H
#define CLI_SETUP_CHANGES_H

#include "base/error.h"
#include "base/span.h"

enum { MAX_CHANGES = 8 };

struct changes {
    struct change {
        const char *path;
        const char *old_text, *new_text; /* NULL for no file */
        const char *model;               /* the file whose owner and mode it gets */
    } list[MAX_CHANGES];
    size_t count;
};

/* Returns the file's text, or NULL if there is none. Ends the program if it cannot be read. */
const char *text_if_any(const char *path);

/* Returns false, and adds nothing, if the file already has that text. */
bool changes_add(struct changes *changes, const char *path, const char *text, const char *model);

/* On failure the files are as they were. */
bool changes_commit(const struct changes *changes, struct error *error);

/* Takes back the first `count` changes, and prints an error for a file that cannot be put back. */
void changes_revert(const struct changes *changes, size_t count);

#endif
