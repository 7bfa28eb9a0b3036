/*
 * A file of sorted lines that is searched in place and replaced as a whole. Each line is a key, a
 * tab and a value. The first line has the format's version, and the last one a checksum. An open
 * store is locked through FILE.lock, so a second run waits for the first.
 *
 * The functions that return a status print their own error, and leave the file as it was.
 */
#ifndef CLI_REPORT_STATE_STORE_H
#define CLI_REPORT_STATE_STORE_H

#include "cli/need.h"

struct store {
    char *path;
    char *draft; /* FILE.new, while it exists */
    int lock;
    struct span file; /* mapped */
    struct span lines;
    struct buffer changes; /* lines, in any order */
    size_t change_count;
};

/* A missing or empty file is an empty store. Call store_close whatever the status. */
int store_open(struct store *store, const char *path);

/* Finds the first line that starts with `prefix`, and gives the rest of it. Changes do not show. */
bool store_find(const struct store *store, struct span prefix, struct span *rest);

/* Adds a line, which has no end, in place of any with the same key. */
void store_put(struct store *store, struct span line);

/* Writes the changed store to the disk, beside the file. store_commit then puts it in its place. */
int store_write_draft(struct store *store);
int store_commit(struct store *store);

void store_close(struct store *store);

#endif
