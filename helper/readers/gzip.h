/*
 * Reads the file inside a gzip file. It uses zlib, because libarchive does not test gzip's checksum
 * and so would miss damage. Failures are reported through the reading (reading.h).
 */
#ifndef HELPER_READERS_GZIP_H
#define HELPER_READERS_GZIP_H

#include "helper/readers/reading.h"

void gzip_read(struct reading *reading, struct span content);

#endif
