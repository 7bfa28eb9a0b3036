/*
 * Decodes one character reference as the HTML Standard does, from bytes that are cut anywhere. It
 * cannot fail: what is no reference stands for itself.
 */
#ifndef EXTRACT_HTML_REFERENCE_H
#define EXTRACT_HTML_REFERENCE_H

#include "base/span.h"

enum { LONGEST_ENTITY = 32 };

struct html_reference {
    enum { REFERENCE_NAME, REFERENCE_HASH, REFERENCE_DIGITS } state;
    bool in_attribute;
    bool has_digits;
    uint32_t base;
    uint32_t number;
    size_t searches; /* of the table of entities, as a measure of work */
    size_t len;
    char text[sizeof "&;" + LONGEST_ENTITY + sizeof(uint32_t)];
};

/* Call after the ampersand. */
void html_reference_begin(struct html_reference *reference, bool in_attribute);

/* Takes bytes off `rest`. True once the reference is over, with what it stands for in `text`. */
bool html_reference_take(struct html_reference *reference, struct span *rest);

#endif
