/* Runs a reader outside the sandbox and describes its records, for unit tests and fuzz targets. */
#ifndef TESTS_READERS_RECORDS_H
#define TESTS_READERS_RECORDS_H

#include "attachment/helper/reading.h"

typedef void any_reader(struct reading *reading, struct span content);

/*
 * Returns the records in order, valid until the next call. Text stands as it is, with "|" for each
 * line end. The rest are "<link URL>", "<image URL>", "<html ...>", "<file NAME: ...>",
 * "<message ...>", "<unread KIND>" and "<incomplete>". Aborts if they break the protocol.
 */
const char *records_of(any_reader *read, struct span content);

#endif
