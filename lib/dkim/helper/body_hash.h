/*
 * Hashes a body in its canonical form (RFC 6376, 3.4.3 and 3.4.4). This is the only module that
 * knows libopendkim. It refuses the bodies that the library is known to get wrong.
 */
#ifndef DKIM_HELPER_BODY_HASH_H
#define DKIM_HELPER_BODY_HASH_H

#include <openssl/sha.h>

#include "base/error.h"
#include "base/span.h"

struct body_hash {
    unsigned char digest[SHA256_DIGEST_LENGTH];
    uint64_t len; /* of the canonical form */
};

/* Call once, first. */
bool body_hash_prepare(struct error *error);

/* Lines may end in LF or CRLF. Returns false if the body cannot be hashed. */
bool body_hash_compute(struct span body, bool is_relaxed, struct body_hash *hash);

#endif
