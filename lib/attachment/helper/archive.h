/*
 * Walks through the members of a zip, 7z or tar file with libarchive, whose other formats stay
 * switched off. It counts members and bytes against the reading's limits, and reports damage and
 * encrypted members through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_ARCHIVE_H
#define ATTACHMENT_HELPER_ARCHIVE_H

#include "attachment/helper/reading.h"

struct members {
    struct reading *reading;
    struct archive *archive; /* NULL if it could not be opened */
    struct span name;        /* of the current member */
};

struct members members_open(struct reading *reading, struct span content);
void members_close(struct members *members);

/* Moves to the next member that is a file and is not encrypted. False at the end. */
bool members_next(struct members *members);

/* Gives the next block of the current member, which lasts until the next call. False at its end. */
bool members_next_block(struct members *members, struct span *block);

/* Adds the current member to `content`, up to MAX_ATTACHMENT_SIZE. */
void members_load(struct members *members, struct buffer *content);

/* True if `test` accepts the name of any member. Nothing is decompressed or reported. */
bool zip_has_member(struct span zip, bool (*test)(struct span name));

/* Reads each member as a file of its own. */
void archive_read_members(struct reading *reading, struct span content);

#endif
