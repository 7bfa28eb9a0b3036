/*
 * Splits a raw message, cut anywhere and with LF or CRLF line ends, into header fields and body, as
 * an MTA does for a milter. A first line that starts with "From " is skipped. A field that is too
 * long, or a failed allocation, is noted in `limits`.
 */
#ifndef MAIL_SPLITTER_H
#define MAIL_SPLITTER_H

#include "base/span.h"

/* Spans are valid during the call only. */
struct splitter_sink {
    /* `value` is all that follows the colon, folds included, without the last line end. */
    void (*field)(void *context, struct span name, struct span value);
    void (*body)(void *context, struct span chunk);
    void *context;
};

struct splitter;

/* Limits that are hit are added to `*limits`. NULL when out of memory. */
struct splitter *splitter_new(struct splitter_sink sink, unsigned *limits);
void splitter_feed(struct splitter *splitter, struct span chunk);
void splitter_finish(struct splitter *splitter);
void splitter_free(struct splitter *splitter);

#endif
