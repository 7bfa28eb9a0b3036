/*
 * Finds the URLs and the text in a spreadsheet's formula, without evaluating it. Only its strings
 * are read, because names such as T.TEST and Sheet1.AD would pass for domains. Any text is
 * accepted.
 */
#ifndef ATTACHMENT_HELPER_OFFICE_FORMULA_H
#define ATTACHMENT_HELPER_OFFICE_FORMULA_H

#include "attachment/helper/reading.h"

/* Takes UTF-8, in the syntax of Excel or of OpenDocument. */
void formula_read(struct reading *reading, struct span formula);

#endif
