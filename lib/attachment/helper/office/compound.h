/*
 * Tells what an OLE compound file is from its streams, and has it read: a Word or Excel file, an
 * Outlook message, or an embedded object. Any other kind, such as PowerPoint's, counts as an unread
 * document (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OFFICE_COMPOUND_H
#define ATTACHMENT_HELPER_OFFICE_COMPOUND_H

#include "attachment/helper/office/storage.h"

void compound_read(struct reading *reading, struct span content);

/* Reads an object that is a storage inside another compound file. */
void compound_read_storage(struct storage storage);

#endif
