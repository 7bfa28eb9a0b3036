/* Finds URLs, www names, addresses, bare names and phone numbers in running text. */
#ifndef EXTRACT_TEXT_PROSE_H
#define EXTRACT_TEXT_PROSE_H

#include "extract/link.h"
#include "mail/stream.h"

/* Takes UTF-8 in whole characters. */
struct stream *prose_stream(struct findings *findings);

/* Ends the name or URL being read, if it is whole, and notes later hosts in `collected` (or
 * nowhere).
 */
void prose_collect_hosts(struct stream *prose, struct host_set *collected);

#endif
