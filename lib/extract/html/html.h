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

/* Takes UTF-8 in whole characters. */
struct stream *html_stream(struct findings *findings, struct quota *quota, bool is_xml);

/*
 * Also writes the visible text to `copy`, which the reader then owns. PASSAGE_LINE_END and
 * PASSAGE_CELL_END (pitch/excerpt.h) mark where lines and cells end. `html` may be NULL.
 */
void html_copy_text(struct stream *html, struct stream *copy);

/* Sets the base URL to use if the document names none of its own. `html` may be NULL. */
void html_set_outer_base(struct stream *html, struct span url);

#endif
