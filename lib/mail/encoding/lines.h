/*
 * Streams that join lines which were broken only for transport, so that a link is whole again. Only
 * their allocation can fail, which is noted in `limits`.
 */
#ifndef MAIL_ENCODING_LINES_H
#define MAIL_ENCODING_LINES_H

#include "mail/stream.h"

/* For format=flowed with delsp=yes (RFC 3676). Quote marks are dropped. */
struct stream *flowed_stream(struct stream *next, unsigned *limits);

/* For typeset text, which is broken after hyphens: "best-" and "coffee.com" are one name. */
struct stream *hyphenated_stream(struct stream *next, unsigned *limits);

/* For calendars and cards (RFC 5545): drops each line end that a blank follows, and that blank. */
struct stream *unfolding_stream(struct stream *next, unsigned *limits);

#endif
