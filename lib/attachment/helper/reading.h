/*
 * The state of one job that reads an attachment, and the calls with which its readers report what
 * they find (lib/attachment/protocol.h). No reader returns an error. It reports all that it can,
 * and calls reading_incomplete if the file is damaged, passes a limit, or memory runs out.
 */
#ifndef ATTACHMENT_HELPER_READING_H
#define ATTACHMENT_HELPER_READING_H

#include "attachment/protocol.h"
#include "base/buffer.h"

struct reading {
    unsigned readers;    /* the bits of `read_attachments` */
    unsigned depth;      /* how many files the current one is inside */
    size_t bytes_left;   /* that may still be decompressed */
    size_t members_left; /* that may still be opened */
    unsigned unread;     /* the enum unread bits that were reported */
    bool is_incomplete;

    struct buffer text;   /* not sent yet */
    bool is_in_line;      /* text was added since the last break */
    struct buffer hidden; /* hidden text of the current line */

    struct buffer anchor_url;  /* of the link whose text is being read */
    struct buffer anchor_text; /* that text so far */
    struct buffer anchors;     /* the finished links, as HTML */
};

/* `size` is that of the attachment, which sets how much may be decompressed. */
struct reading reading_start(struct unpack_request request, size_t size);

/* Sends what was found so far. */
void reading_flush(struct reading *reading);

/* Sends what is held back, and frees it. */
void reading_finish(struct reading *reading);

/* Adds UTF-8 text directly after the last, so that a name may span several calls. */
void reading_text(struct reading *reading, struct span text);

/* Adds deleted or hidden text. It gets a line of its own, and does not split the text around it. */
void reading_hidden_text(struct reading *reading, struct span text);

/* Ends a paragraph or a cell. No name spans a break. */
void reading_break(struct reading *reading);

/* Adds text between two breaks. */
void reading_line(struct reading *reading, struct span text);

/* `type` is RECORD_LINK or RECORD_IMAGE. */
void reading_url(struct reading *reading, enum record_type type, struct span url);

/* The text between these calls is what a link shows. The link itself needs reading_url too. */
void reading_begin_anchor(struct reading *reading, struct span url);
void reading_end_anchor(struct reading *reading);

/* Hands content to the daemon. `type` is one of those that begin an item. */
void reading_item(enum record_type type, struct span name, struct span content);

void reading_unread(struct reading *reading, unsigned kinds);
void reading_incomplete(struct reading *reading);

/* These count against the limits. Past one, they return false and the reading is incomplete. */
bool reading_count_bytes(struct reading *reading, size_t decompressed);
bool reading_count_member(struct reading *reading);

/* Frees a buffer. If it could not grow, the reading is incomplete. */
void reading_release(struct reading *reading, struct buffer *buffer);

#endif
