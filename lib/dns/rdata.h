/*
 * Reads and writes the character-strings that TXT and NAPTR data is made of: a length byte, then
 * up to 255 bytes (RFC 1035, 3.3). Reading stops at a string that is cut short.
 */
#ifndef DNS_RDATA_H
#define DNS_RDATA_H

#include "base/buffer.h"

/* Takes the next string off `rest`. Returns false and changes nothing if no whole one is left. */
bool rdata_take_string(struct span *rest, struct span *string);

/* Adds the strings' contents and returns how many there were. */
size_t rdata_join_strings(struct buffer *out, struct span rdata);

/* Adds `text` as one string, or as several if it is too long for one. */
void rdata_add_strings(struct buffer *rdata, struct span text);

#endif
