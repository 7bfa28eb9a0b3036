/*
 * Finds the hyperlinks of cells and shapes in the streams of .doc and .xls files. Wherever they
 * stand, they are stored as URL monikers (MS-OSHARED, 2.3.7.6), so no record around them need be
 * understood. Any bytes are accepted.
 */
#ifndef ATTACHMENT_HELPER_OFFICE_MONIKER_H
#define ATTACHMENT_HELPER_OFFICE_MONIKER_H

#include "attachment/helper/reading.h"

void monikers_read(struct reading *reading, struct span stream);

#endif
