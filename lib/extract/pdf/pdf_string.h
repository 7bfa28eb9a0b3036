/*
 * Decodes a PDF string (ISO 32000, section 7.3.4) and passes it to a URL reader, from bytes that
 * are cut anywhere. It has no errors: a string simply ends at a byte that cannot belong to it.
 */
#ifndef EXTRACT_PDF_PDF_STRING_H
#define EXTRACT_PDF_PDF_STRING_H

#include "extract/url/reader.h"

struct pdf_string {
    struct url_reader *urls;
    struct link link;
    bool is_hex;
    bool is_declared; /* it is known to be a URL, from its key or from starting with "http" */
    bool is_over;
    size_t open_parentheses;
    enum { PDF_PLAIN, PDF_BACKSLASH, PDF_BACKSLASH_CR, PDF_DIGITS } escape;
    unsigned digits;
    unsigned value;
    size_t count; /* bytes decoded */
    bool is_utf16;
    unsigned high_byte;
    size_t matched; /* how much of "http" an undeclared string has started with */
};

/* `opener` is '(' or '<'. */
void pdf_string_begin(struct pdf_string *string, char opener, bool is_declared,
                      struct url_reader *urls, struct link link);

/* Takes bytes off `rest`. True once the string has ended, or has proved to be no URL. */
bool pdf_string_take(struct pdf_string *string, struct span *rest);

#endif
