/*
 * Reads the text, formulas and hyperlinks of an Excel 97-2003 file (MS-XLS). Damage, encryption and
 * older versions are reported through the reading (reading.h).
 */
#ifndef HELPER_READERS_OFFICE_XLS_H
#define HELPER_READERS_OFFICE_XLS_H

#include "helper/readers/reading.h"

/* Takes the stream "Workbook". */
void xls_read(struct reading *reading, struct span workbook);

#endif
