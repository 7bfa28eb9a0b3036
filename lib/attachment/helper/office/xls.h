/*
 * Reads the text, formulas and hyperlinks of an Excel 97-2003 file (MS-XLS). Damage, encryption and
 * older versions are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OFFICE_XLS_H
#define ATTACHMENT_HELPER_OFFICE_XLS_H

#include "attachment/helper/reading.h"

/* Takes the stream "Workbook". */
void xls_read(struct reading *reading, struct span workbook);

#endif
