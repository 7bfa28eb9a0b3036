/*
 * Turns a TXT record as people type it, which DNS calls its presentation format, into RDATA. It
 * fails on a broken escape or quote, with an error that says how to write it.
 */
#ifndef RECORD_PRESENTATION_H
#define RECORD_PRESENTATION_H

#include "base/buffer.h"
#include "base/error.h"

/*
 * Adds the RDATA for bare text, for quoted strings, or for a zone-file line that ends in them.
 * \DDD and \X escapes are read in all three.
 */
bool presentation_to_rdata(struct buffer *rdata, struct span text, struct error *error);

#endif
