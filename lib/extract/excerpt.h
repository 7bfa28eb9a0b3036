/*
 * What a check keeps of a message in case one of its domains turns out to be listed: a few header
 * fields, the recipients' domains, the visible text and the pages that it links to. Nearly all mail
 * has no listing, so bytes are only copied here, and pitch.h reads them later if it must.
 *
 * Memory is bounded, and what is kept does not depend on how the message was cut into chunks. Text
 * past the bounds is dropped without a limit being noted, since its hosts are still found. A failed
 * allocation sets LIMIT_MEMORY. One thread at a time.
 */
#ifndef EXTRACT_EXCERPT_H
#define EXTRACT_EXCERPT_H

#include "mail/stream.h"

/* The header fields that are kept. Several names may share one, and their values are joined. */
enum kept_field {
    KEPT_SUBJECT,
    KEPT_FROM,
    KEPT_IN_REPLY_TO,
    KEPT_ENVELOPE_RECIPIENTS,
    KEPT_FINAL_RECIPIENTS, /* Delivered-To and X-Original-To */
    KEPT_SHOWN_RECIPIENTS, /* To and Cc */
    KEPT_OFFERED,          /* X-For-Sale-Offered, a label that only `forsale train` reads */
    KEPT_FIELDS,
};

/* What the presence of a header field says about the whole message. */
enum trait {
    TRAIT_DISCUSSION_LIST = 1 << 0,
    TRAIT_AUTOMATIC = 1 << 1, /* a program says that it wrote the message */
    TRAIT_RELAYED = 1 << 2, /* a bounce, report or automatic reply, which repeats another message */
};

enum passage_kind {
    PASSAGE_TEXT,  /* a line feed ends a line, and a tab ends a cell */
    PASSAGE_HTML,  /* white space ends nothing; PASSAGE_LINE_END and PASSAGE_CELL_END do */
    PASSAGE_PAGES, /* one linked page a line: its host, a space, and the rest of its URL */
};

enum { PASSAGE_LINE_END = '\x1e', PASSAGE_CELL_END = '\x1f' };

/* The start of one part's text in UTF-8. Of a long part, it also has the text around later names.
 */
struct passage {
    enum passage_kind kind;
    bool is_enclosed; /* in an attached message, which someone else may have written */
    struct buffer text;
};

enum { MAX_PASSAGES = 16 };

/* Start from {.limits = ...}. It must outlive its streams. */
struct excerpt {
    unsigned *limits;
    unsigned traits;
    struct buffer fields[KEPT_FIELDS]; /* as they were sent: not decoded and not unfolded */
    struct passage passages[MAX_PASSAGES];
    size_t passage_count;
    size_t reserved; /* the bytes that the passages hold, or may still take while they are open */
};

/* Takes a RCPT TO address, with or without angle brackets. */
void excerpt_recipient(struct excerpt *excerpt, struct span address);

/* Takes any field of the message itself, but none of an attached message. */
void excerpt_field(struct excerpt *excerpt, struct span name, struct span value);

/* Opens a passage. Returns NULL, the stream that drops everything, when there is no more room. */
struct stream *excerpt_stream(struct excerpt *excerpt, enum passage_kind kind, bool is_enclosed);

void excerpt_free(struct excerpt *excerpt);

#endif
