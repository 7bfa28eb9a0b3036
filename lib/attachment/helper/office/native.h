/*
 * Reads the files that are embedded in a document as OLE 1 objects (MS-OLEDS, 2.2). An object that
 * is of some other program, or that makes no sense, counts as an unread document (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OFFICE_NATIVE_H
#define ATTACHMENT_HELPER_OFFICE_NATIVE_H

#include "attachment/helper/reading.h"

/* Takes a whole object, as RTF stores it. */
void native_read_object(struct reading *reading, struct span object);

/* Takes the data of a "Package" object, which wraps any file together with its name. */
void native_read_package(struct reading *reading, struct span package);

#endif
