/*
 * Finds URLs, www names, addresses, bare names and phone numbers in running text. This reader cuts
 * the text into words, and word.h judges each of them.
 *
 * It stops when the findings are closed. A failed allocation sets LIMIT_MEMORY, and each function
 * accepts the NULL stream that results.
 */
#ifndef EXTRACT_TEXT_PROSE_H
#define EXTRACT_TEXT_PROSE_H

#include "extract/link.h"
#include "mail/stream.h"

/* Takes UTF-8 in whole characters. */
struct stream *prose_stream(struct findings *findings);

/*
 * Marks the place of an inline HTML tag. Text joins across it, but if styles may set the two sides
 * apart, each side is read by itself too.
 */
void prose_note_tag(struct stream *prose, bool is_styled_as_block);

/*
 * Marks the start or end of a link's text. It ends the name or URL being read, if that is whole.
 * Later hosts are also added to `collected`, which is NULL outside a link.
 */
void prose_collect_hosts(struct stream *prose, struct host_set *collected);

#endif
