/*
 * Streams one message into its findings: header fields, then body chunks cut anywhere, then finish.
 * Memory does not grow with the message. Nothing fails: a limit or a failed allocation is noted in
 * the findings' `limits`. One thread at a time.
 */
#ifndef EXTRACT_EXTRACTOR_H
#define EXTRACT_EXTRACTOR_H

#include "extract/findings.h"

struct excerpt;
struct extractor;
struct sandbox;

/* NULL when out of memory. */
struct extractor *extractor_new(struct findings *findings);

/* Switches on these readers of `read_attachments`. The extractor then waits for the sandbox. */
void extractor_use_sandbox(struct extractor *extractor, struct sandbox *sandbox, unsigned readers);

/* Says whose turns in the sandbox the attachments take (sandbox/sandbox.h). */
void extractor_client(struct extractor *extractor, uint64_t client);

/* Has the visible text and the links copied to `excerpt`, which must outlive the extractor. */
void extractor_keep_excerpt(struct extractor *extractor, struct excerpt *excerpt);

/* A MAIL FROM or Return-Path address, with or without angle brackets. */
void extractor_envelope(struct extractor *extractor, struct span address);

/* A top-level field, its value raw and folded with LF or CRLF. Its hosts are found on return. */
void extractor_field(struct extractor *extractor, struct span name, struct span value);

void extractor_body(struct extractor *extractor, struct span chunk);
void extractor_finish(struct extractor *extractor);
void extractor_free(struct extractor *extractor);

#endif
