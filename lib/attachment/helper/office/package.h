/*
 * Reads documents that are made of XML: Office Open XML and OpenDocument. Parts are known by their
 * root element, since their names are the producer's choice. Failures, and formats that only look
 * like these, are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_OFFICE_PACKAGE_H
#define ATTACHMENT_HELPER_OFFICE_PACKAGE_H

#include "attachment/helper/reading.h"

/* True if this zip file is such a document, rather than an archive. */
bool package_is_document(struct span zip);

void package_read(struct reading *reading, struct span zip);

/* Reads a document that is a single XML file. */
void package_read_flat(struct reading *reading, struct span xml);

#endif
