/*
 * Takes uuencoded files out of plain text. Their lines are full of dots and letters that would pass
 * for host names, while the file itself may hold real links. A line that is in doubt stays in the
 * text. A failed allocation is noted in `limits`.
 */
#ifndef MAIL_ENCODING_INLINE_FILES_H
#define MAIL_ENCODING_INLINE_FILES_H

#include "mail/stream.h"

/* Returns the stream that reads a decoded file. The name is valid during the call only. */
typedef struct stream *inline_file_opener(void *context, struct span name);

/* Takes UTF-8 in whole characters, and passes the remaining text on to `next` in the same form. */
struct stream *inline_files_stream(inline_file_opener *open, void *context, struct stream *next,
                                   unsigned *limits);

#endif
