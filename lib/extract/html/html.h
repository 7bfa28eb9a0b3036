/*
 * Finds the links, the loaded resources and the visible text of an HTML or SVG document. It builds
 * no tree and applies no style sheet.
 *
 * No markup is an error. Documents nested too deeply set LIMIT_DEPTH, and a failed allocation sets
 * LIMIT_MEMORY.
 */
#ifndef EXTRACT_HTML_HTML_H
#define EXTRACT_HTML_HTML_H

#include "extract/findings.h"
#include "mail/stream.h"

/* Documents inside documents (srcdoc, data:, conditional comments) are read this deep. */
enum { MAX_INNER_DOCUMENTS = 4 };

/*
 * Takes UTF-8 in whole characters. `base` is the URL to use if the document names none of its own.
 * The reader owns `copy`, and writes the visible text to it with the marks of extract/excerpt.h.
 */
struct stream *html_stream(struct findings *findings, struct quota *quota, bool is_xml,
                           struct span base, struct stream *copy);

#endif
