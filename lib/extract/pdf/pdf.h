/* Finds the targets of a PDF's links, also in compressed object streams. Pages are not read. */
#ifndef EXTRACT_PDF_PDF_H
#define EXTRACT_PDF_PDF_H

#include "extract/findings.h"
#include "mail/stream.h"

struct stream *pdf_stream(struct findings *findings, struct quota *quota);

#endif
