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

#include "attachment/attachments.h"
#include "extract/excerpt.h"
#include "extract/findings.h"
#include "mail/mime.h"

/* What all the parts of one message share. It must outlive their streams. */
struct part_readers {
    struct findings *findings;
    struct excerpt *excerpt; /* may be NULL */
    struct mime_handler mime;
    struct attachments attachments;
    struct nesting in_attachment; /* of what comes out of the attachment that is being read */
};

/* Leaves the excerpt unset, and every reader of attachments switched off. */
void part_readers_init(struct part_readers *readers, struct findings *findings,
                       struct mime_handler mime);

/* Takes the decoded bytes of a part. */
struct stream *part_stream(struct part_readers *readers, const struct part *part);

#endif
