/*
 * Recognises the lines by which stored mail is told from other files, and split into messages.
 * Nothing here can fail.
 */
#ifndef CLI_MAILBOX_LINES_H
#define CLI_MAILBOX_LINES_H

#include "base/span.h"

/* Each function looks at the first line of `text` only. */

/* True for a header field. JSON and URLs fit its grammar too, so the name must be a usual one. */
bool line_is_field(struct span text);

/* True for a line that starts with "From ", unless it is the header field "From :". */
bool line_is_from(struct span text);

/* True if the line holds a weekday, a month and a time of day, as ctime and RFC 5322 write them. */
bool line_is_dated(struct span text);

#endif
