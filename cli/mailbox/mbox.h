/*
 * Splits an mbox into messages, and takes one '>' off each quoted "From " line. Not every writer
 * quotes, so a "From " line starts a message only if it looks like an envelope line and a header
 * follows. The empty line before it stays with the earlier message.
 *
 * The input must begin with an envelope line, and may be cut anywhere. The splitter holds little
 * more than one chunk, and fails only when out of memory. Start from {.sink = ...}.
 */
#ifndef CLI_MAILBOX_MBOX_H
#define CLI_MAILBOX_MBOX_H

#include "base/buffer.h"

struct mbox_sink {
    void (*begin)(void *context); /* also ends the message before */
    void (*data)(void *context, struct span chunk);
    void *context;
};

struct mbox {
    struct mbox_sink sink;
    struct buffer window;
    size_t passed;  /* bytes of the window that were handed on or dropped */
    size_t scanned; /* bytes of the window at which no undecided "From " starts */
    bool started;
    bool dated; /* the first envelope line has a date */
};

/* False when out of memory. */
bool mbox_feed(struct mbox *mbox, struct span chunk);

/* Hands on the rest, and frees the window. */
void mbox_finish(struct mbox *mbox);

#endif
