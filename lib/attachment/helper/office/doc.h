/*
 * Reads the text, fields and hyperlinks of a Word 97-2003 file (MS-DOC). Damage, encryption and
 * older versions are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OFFICE_DOC_H
#define ATTACHMENT_HELPER_OFFICE_DOC_H

#include "attachment/helper/reading.h"

struct doc_streams {
    struct span main; /* "WordDocument" */
    struct span table;
    struct span data; /* may be empty */
};

/* The name of the table stream that belongs to this main stream. */
const char *doc_table_name(struct span main_stream);

void doc_read(struct reading *reading, struct doc_streams streams);

#endif
