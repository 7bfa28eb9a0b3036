/*
 * Streams one message into its findings: header fields, then body chunks cut anywhere, then finish.
 * Memory does not grow with the message. Nothing fails: a limit or a failed allocation is noted in
 * the findings' `limits`. One thread at a time.
 */
#ifndef EXTRACT_EXTRACTOR_H
#define EXTRACT_EXTRACTOR_H

#include "attachment/attachments.h"
#include "extract/excerpt.h"
#include "extract/findings.h"
#include "mail/mime.h"

struct extractor {
    struct findings *findings;
    struct excerpt *excerpt; /* gets the visible text and the links; may be NULL */
    struct quota quota;
    struct mime_handler mime;
    struct attachments attachments; /* none is read until the caller sets `sandbox` and `readers` */
    struct nesting in_attachment;   /* of what comes out of the attachment that is being read */
    struct description description;
    bool in_body;
    struct stream *body;
};

/* The findings and the excerpt must outlive the extractor, which must not move. */
void extractor_init(struct extractor *extractor, struct findings *findings,
                    struct excerpt *excerpt);

/* A MAIL FROM or Return-Path address, with or without angle brackets. */
void extractor_envelope(struct extractor *extractor, struct span address);

/* A top-level field, its value raw and folded with LF or CRLF. Its hosts are found on return. */
void extractor_field(struct extractor *extractor, struct span name, struct span value);

void extractor_body(struct extractor *extractor, struct span chunk);
void extractor_finish(struct extractor *extractor);
void extractor_free(struct extractor *extractor);

#endif
