/*
 * Finds the hosts in a calendar (RFC 5545) or a card (RFC 6350, and version 2.1). A line that is no
 * property is read as plain text. A failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_TEXT_CALENDAR_H
#define EXTRACT_TEXT_CALENDAR_H

#include "extract/findings.h"
#include "mail/stream.h"

/* Takes unfolded UTF-8 in whole characters. */
struct stream *calendar_stream(struct findings *findings, struct quota *quota);

#endif
