/*
 * Hashes the header fields that a signature covers (RFC 6376, 3.7). libopendkim is not used for
 * this, as it misreads valid signatures: it refuses UTF-8, overlooks "b =", and takes any tag that
 * ends in "b" for b=. It also overruns an array when h= names every field.
 */
#ifndef DKIM_HELPER_HEADER_HASH_H
#define DKIM_HELPER_HEADER_HASH_H

#include <openssl/sha.h>

#include "base/span.h"

/* `fields` are packed as dkim/fields.h says. Returns false when out of memory. */
bool header_hash_compute(struct span fields, size_t signature_index, bool is_relaxed,
                         unsigned char digest[SHA256_DIGEST_LENGTH]);

#endif
