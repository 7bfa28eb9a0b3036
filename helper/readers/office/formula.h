/*
 * Finds the URLs and the text in a spreadsheet's formula, without evaluating it. Only its strings
 * are read, because names such as T.TEST and Sheet1.AD would pass for domains. Any text is
 * accepted.
 */
#ifndef HELPER_READERS_OFFICE_FORMULA_H
#define HELPER_READERS_OFFICE_FORMULA_H

#include "helper/readers/reading.h"

/* Takes UTF-8, in the syntax of Excel or of OpenDocument. */
void formula_read(struct reading *reading, struct span formula);

#endif
