/*
 * Reads what is inside opaquely signed S/MIME (RFC 8551, 3.5.2), with OpenSSL. The signature is not
 * verified. Failures are reported through the reading (reading.h).
 */
#ifndef HELPER_READERS_SIGNED_H
#define HELPER_READERS_SIGNED_H

#include "helper/readers/reading.h"

void signed_read(struct reading *reading, struct span content);

#endif
