/*
 * Converts text in a Windows code page to UTF-8. It uses ICU, whose tables are in its library,
 * because iconv would have to open files. Invalid bytes become a replacement character, and a code
 * page that is not known is read as Windows-1252.
 */
#ifndef ATTACHMENT_HELPER_CODEPAGE_H
#define ATTACHMENT_HELPER_CODEPAGE_H

#include "base/buffer.h"

enum {
    CODEPAGE_UTF16 = 1200,
    CODEPAGE_UTF16_BIG = 1201,
    CODEPAGE_WESTERN = 1252,
    CODEPAGE_LATIN1 = 28591
};

/* A failure sets `out->failed`. */
void codepage_decode(struct buffer *out, unsigned codepage, struct span bytes);

/* As above, for a string that ends at its first NUL character, if it has one. */
void codepage_decode_string(struct buffer *out, unsigned codepage, struct span bytes);

#endif
