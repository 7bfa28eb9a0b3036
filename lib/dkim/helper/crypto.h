/*
 * Tests DKIM's signature data with OpenSSL: RSA (RFC 6376, 3.3) and Ed25519 (RFC 8463). Keys,
 * signature data and hashes come as their tags give them, in base64.
 */
#ifndef DKIM_HELPER_CRYPTO_H
#define DKIM_HELPER_CRYPTO_H

#include <openssl/sha.h>

#include "base/error.h"
#include "base/span.h"
#include "dkim/verdict.h"

/* Call once, first. It does OpenSSL's slow first-time work, so that no job has to. */
bool crypto_prepare(struct error *error);

/* A malformed key, and an RSA key of under 1,024 bits (RFC 8301), give VERDICT_FAIL. */
enum verdict crypto_verify(bool is_ed25519, struct span key, struct span signature,
                           const unsigned char digest[SHA256_DIGEST_LENGTH]);

bool crypto_digest_is(const unsigned char digest[SHA256_DIGEST_LENGTH], struct span base64);

#endif
