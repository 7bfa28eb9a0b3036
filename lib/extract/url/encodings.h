/*
 * Recognises and decodes the encodings in which click trackers hide a target inside their own URL:
 * base64 in either alphabet and at any alignment, zlib or gzip inside base64, and JSON's escapes.
 * No vendor is named here. A failed allocation marks the output buffer as failed.
 */
#ifndef EXTRACT_URL_ENCODINGS_H
#define EXTRACT_URL_ENCODINGS_H

#include "base/scan.h"
#include "extract/findings.h"

/* No URL is shorter than this in base64. */
enum { MIN_BASE64 = 16 };

/*
 * `rest` starts with a word of `word_len` letters and digits. If base64 that may hold a URL starts
 * in that word, takes it off `rest`, adds what it decodes to and returns true. Compressed data that
 * inflates to more than a URL can hold is cut off, and sets LIMIT_LENGTH.
 */
bool encodings_take_base64(struct findings *findings, struct buffer *out, struct span *rest,
                           size_t word_len);

static inline scan_matches encodings_may_start_escape(scan_bytes c)
{
    return (c == '%') | (c == '\\');
}

/* Adds the text with each %XX and each \u00XX decoded. */
void encodings_add_unescaped(struct buffer *out, struct span text);

#endif
