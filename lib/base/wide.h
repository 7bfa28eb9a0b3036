/*
 * Recognises UTF-16 and UTF-32 from the first bytes of a text, for users' files and for mail alike.
 * Without a byte order mark (BOM) the answer is a guess, and can be wrong either way.
 */
#ifndef BASE_WIDE_H
#define BASE_WIDE_H

#include "base/span.h"

struct wide_encoding {
    const char *name; /* for iconv_open; NULL if the text is in neither */
    size_t unit_size;
    size_t bom_len;
};

/*
 * `claimed_unit_size` is 2 or 4 if a label says UTF-16 or UTF-32, and otherwise 0. With a label,
 * one unit that fits the encoding is enough. Without, most units must fit.
 */
struct wide_encoding wide_sniff(struct span head, size_t claimed_unit_size);

#endif
