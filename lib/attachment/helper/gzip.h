/*
 * Reads the file inside a gzip file. It uses zlib, because libarchive does not test gzip's checksum
 * and so would miss damage. Failures are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_GZIP_H
#define ATTACHMENT_HELPER_GZIP_H

#include "attachment/helper/reading.h"

void gzip_read(struct reading *reading, struct span content);

#endif
