/*
 * Decrypts a PDF whose user password is empty, as every viewer does, with libqpdf. Any other
 * password, and damage, are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_PDF_H
#define ATTACHMENT_HELPER_PDF_H

#include "attachment/helper/reading.h"

void pdf_decrypt(struct reading *reading, struct span content);

#endif
