/*
 * Chooses the readers for one part of a message. A part is read in every way that its type, its
 * name or its first bytes suggest, since a wrong guess must not hide a link that some client shows.
 * Nothing fails: what was not read is noted in the findings.
 *
 * A new reader of a text format gets a kind in mail/content.h and is opened in part.c. A reader of
 * a binary format runs in the sandbox instead: see attachment/kind.h.
 */
#ifndef EXTRACT_PART_H
#define EXTRACT_PART_H

#include "extract/extractor.h"

/* Takes the decoded bytes of a part. The context of both is an extractor. */
struct stream *part_stream(void *context, const struct part *part);

/* Takes what a reader of attachments has unpacked. */
struct stream *part_unpacked_stream(void *context, enum record_type content, struct span name);

#endif
