/*
 * Chooses the reader for a file by its content. Readers of containers call it again for each
 * member, to a bounded depth. Failures are reported through the reading (reading.h).
 */
#ifndef HELPER_READERS_FILE_H
#define HELPER_READERS_FILE_H

#include "helper/readers/reading.h"

/* Reads a document or an archive here, and hands any other file to the daemon. */
void file_read(struct reading *reading, struct span name, struct span content);

#endif
