/*
 * Turns a message that Outlook saved (.msg) into an RFC 5322 message, which the daemon then reads
 * like any other. Damage is reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OUTLOOK_MSG_H
#define ATTACHMENT_HELPER_OUTLOOK_MSG_H

#include "attachment/helper/office/storage.h"

bool msg_is_message(struct storage root);

/* Reads a .msg that is an attachment. Its own attachments are read here, to save further jobs. */
void msg_read(struct storage root);

/* Sends one message that includes the attachments, or nothing if this file is no .msg. */
void msg_convert(struct reading *reading, struct span content);

#endif
