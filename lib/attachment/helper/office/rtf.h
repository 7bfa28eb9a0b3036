/*
 * Reads RTF: its text, fields, pictures and embedded objects, and the HTML that Outlook keeps
 * inside the RTF body of a message (MS-OXRTFEX). A file that ends inside a group, or nests too
 * deeply, makes the reading incomplete (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OFFICE_RTF_H
#define ATTACHMENT_HELPER_OFFICE_RTF_H

#include "attachment/helper/reading.h"

void rtf_read(struct reading *reading, struct span content);

#endif
