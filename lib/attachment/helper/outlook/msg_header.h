/*
 * Writes the RFC 5322 header of a message in a .msg file. A message that was received keeps its own
 * fields, and any other gets fields made from its properties. A failure sets `out->failed`.
 */
#ifndef ATTACHMENT_HELPER_OUTLOOK_MSG_HEADER_H
#define ATTACHMENT_HELPER_OUTLOOK_MSG_HEADER_H

#include "attachment/helper/outlook/msg_object.h"

/* Adds no Content- fields and no empty line. Values are in UTF-8 (RFC 6532). */
void msg_add_header(struct buffer *out, struct msg_object *message);

/* Adds text as a quoted string on one line. */
void msg_add_quoted(struct buffer *out, struct span text);

#endif
