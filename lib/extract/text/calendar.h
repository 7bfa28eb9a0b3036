/* Finds the hosts in a calendar (RFC 5545) or a card (RFC 6350). */
#ifndef EXTRACT_TEXT_CALENDAR_H
#define EXTRACT_TEXT_CALENDAR_H

#include "extract/findings.h"
#include "mail/stream.h"

/* Takes unfolded UTF-8 in whole characters. */
struct stream *calendar_stream(struct findings *findings, struct quota *quota);

#endif
