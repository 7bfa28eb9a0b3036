/*
 * Chooses the reader for a file by its content. Readers of containers call it again for each
 * member, to a bounded depth. Failures are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_FILE_H
#define ATTACHMENT_HELPER_FILE_H

#include "attachment/helper/reading.h"

/* Reads a document or an archive here, and hands any other file to the daemon. */
void file_read(struct reading *reading, struct span name, struct span content);

#endif
