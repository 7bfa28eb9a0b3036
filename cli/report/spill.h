/*
 * Holds records until a report has read all its logs, without keeping them in memory. Records go
 * into bins, and are read back one bin at a time. A bin that outgrows a few kilobytes moves to an
 * unnamed file in $TMPDIR or /tmp, so small logs never touch the disk. If that file cannot be made
 * or written, the records stay in memory instead. Start from {0}. One thread at a time.
 */
#ifndef CLI_REPORT_SPILL_H
#define CLI_REPORT_SPILL_H

#include <sys/types.h>

#include "base/buffer.h"

enum { SPILL_BINS = 128 };

struct spill {
    enum { SPILL_NO_FILE_YET, SPILL_FILE_OPEN, SPILL_FILE_FULL, SPILL_FILE_REFUSED } state;
    int file;
    off_t file_size;
    struct spill_bin {
        struct buffer in_memory;
        struct spill_chunk {
            off_t offset;
            size_t len; /* 0 if there is no chunk */
        } last_chunk;
    } bins[SPILL_BINS];
};

/* Records whose hashes are equal go into the same bin. */
void spill_add(struct spill *spill, uint64_t hash, struct span record);

/* Replaces the contents of `records` with the records of one bin, in no particular order. */
void spill_read(const struct spill *spill, size_t bin, struct buffer *records);

void spill_free(struct spill *spill);

#endif
