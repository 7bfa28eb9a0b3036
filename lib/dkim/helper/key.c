#include "dkim/helper/key.h"

#include <openssl/x509.h>
#include <stdio.h>

#include "dkim/tags.h"

enum { MAX_DIGITS = 1024 };

/*
 * RFC 6376 asks for a bare RSAPublicKey. Nearly everyone publishes it inside a SubjectPublicKeyInfo
 * (erratum 3017), and libopendkim reads nothing else. Returns false if the key does not fit.
 */
static bool wrap_if_bare(unsigned char digits[MAX_DIGITS + 1], int count)
{
    unsigned char bare[MAX_DIGITS], *wrapped = NULL;
    int len = EVP_DecodeBlock(bare, digits, count);
    EVP_PKEY *key = d2i_PublicKey(EVP_PKEY_RSA, NULL, &(const unsigned char *){bare}, len);
    if (!key)
        return true;
    len = i2d_PUBKEY(key, &wrapped);
    bool fits = len > 0 && len <= MAX_DIGITS / 4 * 3 && EVP_EncodeBlock(digits, wrapped, len);
    OPENSSL_free(wrapped);
    EVP_PKEY_free(key);
    return fits;
}

bool key_rewrite(struct span record, char *out, size_t size)
{
    struct span data = tags_value(record, "p", "");
    unsigned char digits[MAX_DIGITS + 1] = {0};
    int count = 0;
    /* Like MIME, this skips all but base64's digits: folds, and stray quotes from a zone file. */
    for (size_t i = 0; i < data.len; i++) {
        if (count == MAX_DIGITS)
            return false;
        if (ascii_is_alnum(data.ptr[i]) || data.ptr[i] == '+' || data.ptr[i] == '/')
            digits[count++] = (unsigned char)data.ptr[i];
    }
    while (count % 4)
        digits[count++] = '=';
    return wrap_if_bare(digits, count) && (size_t)snprintf(out, size, "p=%s", digits) < size;
}
