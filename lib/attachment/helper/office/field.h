/*
 * Finds the URL in the instruction of a Word field, such as HYPERLINK "https://example.com/".
 * Fields are the same in .docx, .doc and RTF files. An instruction that makes no sense is ignored,
 * as Word ignores it.
 */
#ifndef ATTACHMENT_HELPER_OFFICE_FIELD_H
#define ATTACHMENT_HELPER_OFFICE_FIELD_H

#include "attachment/helper/reading.h"

/* Takes UTF-8. A HYPERLINK also begins an anchor, which the caller ends with the field. */
void field_read(struct reading *reading, struct span instruction);

#endif
