/*
 * Opens the folders (storages) and streams of an OLE compound file, with libgsf. It counts them
 * against the reading's limits, and reports damage through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OFFICE_STORAGE_H
#define ATTACHMENT_HELPER_OFFICE_STORAGE_H

#include "attachment/helper/reading.h"

struct storage {
    struct reading *reading;
    struct _GsfInfile *folder; /* NULL makes a storage without entries */
    unsigned depth;            /* 0 for the root */
};

/* Does libgsf's slow first-time set-up. */
void storage_prepare(void);

/* Returns the root storage. `content` must outlive it. */
struct storage storage_open(struct reading *reading, struct span content);

/* `folder` is NULL unless `name` is a storage. One that nests too deeply is reported. */
struct storage storage_open_child(struct storage parent, const char *name);

void storage_close(struct storage storage);

/* Replaces `content` with that of a stream. False, with `content` empty, if there is none. */
bool storage_load(struct storage storage, const char *name, struct buffer *content);

/* Adds a compound file of its own to `file`, which holds the streams of this storage. */
void storage_save(struct storage storage, struct buffer *file);

bool storage_has(struct storage storage, const char *name);

/* The name of an entry, counted from 0, or NULL after the last. */
const char *storage_entry(struct storage storage, int index);

#endif
