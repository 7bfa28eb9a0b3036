/*
 * Finds the QR codes in an image with zbar. That library brings in X11 and D-Bus, so it is loaded
 * only when `qr` is switched on. Failures are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_QR_H
#define ATTACHMENT_HELPER_QR_H

#include "attachment/helper/reading.h"
#include "base/error.h"

/* Loads zbar. It must have succeeded before qr_read is called. */
bool qr_prepare(struct error *error);

/* Takes a PNG or JPEG file. */
void qr_read(struct reading *reading, struct span content);

#endif
