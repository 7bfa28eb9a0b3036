/*
 * Finds the targets of a PDF's links, also in compressed object streams. It does not read pages.
 *
 * A damaged object stream sets LIMIT_ATTACHMENT. One with an unsupported filter, or too much
 * inflated data, sets LIMIT_PDF. A picture is noted as UNREAD_IMAGE.
 */
#ifndef EXTRACT_PDF_PDF_H
#define EXTRACT_PDF_PDF_H

#include "extract/findings.h"
#include "mail/stream.h"

/* An encrypted file sets `*is_encrypted`, unless that is NULL. */
struct stream *pdf_stream(struct findings *findings, struct quota *quota, bool *is_encrypted);

#endif
