/*
 * Reads what is inside opaquely signed S/MIME (RFC 8551, 3.5.2), with OpenSSL. The signature is not
 * verified. Failures are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_SIGNED_H
#define ATTACHMENT_HELPER_SIGNED_H

#include "attachment/helper/reading.h"

void signed_read(struct reading *reading, struct span content);

#endif
