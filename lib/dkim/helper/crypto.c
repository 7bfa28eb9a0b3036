#include "dkim/helper/crypto.h"

#include <openssl/asn1.h>
#include <openssl/err.h>
#include <openssl/evp.h>

enum {
    RSA_MIN_BITS = 1024,
    /* More than the largest RSA key that OpenSSL takes. */
    BASE64_MAX_DIGITS = 4096,
};

struct decoded {
    unsigned char bytes[BASE64_MAX_DIGITS / 4 * 3];
    size_t len; /* 0 if the text could not be decoded */
};

/* Skips whatever is no base64 digit, as MIME does: folds, and stray quotes from a zone file. */
static void decode(struct span base64, struct decoded *out)
{
    unsigned char digits[BASE64_MAX_DIGITS];
    size_t count = 0;
    out->len = 0;
    for (size_t i = 0; i < base64.len; i++) {
        char digit = base64.ptr[i];
        if (!ascii_is_alnum(digit) && digit != '+' && digit != '/')
            continue;
        if (count == sizeof digits)
            return;
        digits[count++] = (unsigned char)digit;
    }
    size_t len = count * 3 / 4;
    while (count % 4)
        digits[count++] = 'A';
    if (EVP_DecodeBlock(out->bytes, digits, (int)count) > 0)
        out->len = len;
}

bool crypto_digest_is(const unsigned char digest[SHA256_DIGEST_LENGTH], struct span base64)
{
    struct decoded claimed;
    decode(base64, &claimed);
    return span_equal(span_make(claimed.bytes, claimed.len),
                      span_make(digest, SHA256_DIGEST_LENGTH));
}

/* Takes a DER element of type `tag` off `rest`, and returns its content, or nothing. */
static struct span take_element(struct span *rest, int tag)
{
    const unsigned char *start = (const unsigned char *)rest->ptr, *content = start;
    long len = 0;
    int found_tag = 0, class = 0;
    int flags = ASN1_get_object(&content, &len, &found_tag, &class, (long)rest->len);
    if ((flags & ~V_ASN1_CONSTRUCTED) || found_tag != tag || class != V_ASN1_UNIVERSAL)
        return span_of("");
    *rest = span_skip(*rest, (size_t)(content - start + len));
    return span_make(content, (size_t)len);
}

/*
 * RFC 6376 asks for a bare RSAPublicKey, but nearly everyone publishes it inside a
 * SubjectPublicKeyInfo (erratum 3017). d2i_PUBKEY would read that, but in OpenSSL 3.0 it takes
 * longer than all the rest of a job.
 */
static struct span unwrap_rsa_key(struct span der)
{
    static const char rsa_encryption[] = "\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01";
    struct span info = take_element(&(struct span){der.ptr, der.len}, V_ASN1_SEQUENCE);
    struct span algorithm = take_element(&info, V_ASN1_SEQUENCE);
    if (!span_is(take_element(&algorithm, V_ASN1_OBJECT), rsa_encryption))
        return der;
    /* A bit string starts with its count of unused bits. */
    return span_skip(take_element(&info, V_ASN1_BIT_STRING), 1);
}

static bool verify_rsa(const struct decoded *key, const struct decoded *signature,
                       const unsigned char *digest)
{
    struct span der = unwrap_rsa_key(span_make(key->bytes, key->len));
    const unsigned char *start = (const unsigned char *)der.ptr;
    EVP_PKEY *rsa = d2i_PublicKey(EVP_PKEY_RSA, NULL, &start, (long)der.len);
    EVP_PKEY_CTX *context =
        rsa && EVP_PKEY_get_bits(rsa) >= RSA_MIN_BITS ? EVP_PKEY_CTX_new(rsa, NULL) : NULL;
    bool ok = context && EVP_PKEY_verify_init(context) == 1 &&
              EVP_PKEY_CTX_set_signature_md(context, EVP_sha256()) == 1 &&
              EVP_PKEY_verify(context, signature->bytes, signature->len, digest,
                              SHA256_DIGEST_LENGTH) == 1;
    EVP_PKEY_CTX_free(context);
    EVP_PKEY_free(rsa);
    return ok;
}

static bool verify_ed25519(const struct decoded *key, const struct decoded *signature,
                           const unsigned char *digest)
{
    EVP_PKEY *point = EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, NULL, key->bytes, key->len);
    EVP_MD_CTX *context = point ? EVP_MD_CTX_new() : NULL;
    bool ok = context && EVP_DigestVerifyInit(context, NULL, NULL, NULL, point) == 1 &&
              EVP_DigestVerify(context, signature->bytes, signature->len, digest,
                               SHA256_DIGEST_LENGTH) == 1;
    EVP_MD_CTX_free(context);
    EVP_PKEY_free(point);
    return ok;
}

/* Empties OpenSSL's queue of errors. */
static bool ran_out_of_memory(void)
{
    bool found = false;
    for (unsigned long error; (error = ERR_get_error()) != 0;)
        found |= ERR_GET_REASON(error) == ERR_R_MALLOC_FAILURE;
    return found;
}

enum verdict crypto_verify(bool is_ed25519, struct span key, struct span signature,
                           const unsigned char digest[SHA256_DIGEST_LENGTH])
{
    struct decoded key_data, signature_data;
    decode(key, &key_data);
    decode(signature, &signature_data);
    if ((is_ed25519 ? verify_ed25519 : verify_rsa)(&key_data, &signature_data, digest))
        return VERDICT_PASS;
    return ran_out_of_memory() ? VERDICT_TEMPERROR : VERDICT_FAIL;
}

/* The trial is a signature of the empty text with each algorithm, made with throw-away keys. */
bool crypto_prepare(struct error *error)
{
    static const char rsa_key[] =
        "MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAqCW726qdj1YNi7n1XTXbgiLyDAd9Jnn/5ZrJPOYtk60R"
        "qKGNLHSdzE/r9wu6kjrBGET/jL9SNicuUOZ3wQvEQNEb2OVkKPe10NUKihisZDeCy+3ntSz7AX01g7AitFTt6t3H"
        "74QyDnGVPqlaBi5w+HsCjH6oNc30HhIEGjcNHvfqg1DWbOBAMy4ZrkxMhBJf47GoPiBIBikbRqgGO4nWIL2bdt48"
        "RR4QbROVSvIDD4EC3WIdlpTmTK6BN1O62Ik/B5L13OHXE24aj/3hKSwaBvblya0Auu0fH5MEO4luWW4pBMy9a+8o"
        "sipvo17JEMpBy6Z8WPUK3q038Jc177zB8wIDAQAB";
    static const char rsa_signature[] =
        "F3LtnzCPPnDVfkeBJ7KMB6zALE+ieYDgQxUWntLcWYzagEn1zPHjDPfbXmpJAxpwbfeHgUhekATS+ApRqTY+24oj"
        "495jmXY3CNyPhiZOiznnQjrst0lXCwzWRggsM2tnTc0F9uJq2/Cf01kN4DpHs5BwsBixZaPOj1gXSSSbA1z4lj9o"
        "3teo60aVtDJqVBX2eVK6YvmJbNNdQUl7N91rCo39bOC7xt9EpwMRisw5ANxJJqLW9nfK8n770iCcIs8768fZ+IWr"
        "f7Gd5H6WuwRf//8KrfvnIn9mDuuWBneKVtPYvl6jvbBhHgn5ExYsUcNfABGYTAquo6QGf09CB3eaOg==";
    static const char ed25519_key[] = "Kt2+yU9ttFl42HxrUrLdvMiZ3uIeNupiqNB3+dxxWkY=";
    static const char ed25519_signature[] =
        "7+yiouKSgxLv/9whtvXUVmqPKOmkLujpf+4QlvhlmQIYF6WbXco0WH4zv+J2IK/vlPV2vAwVXtamxDSJX/zEBg==";
    unsigned char digest[SHA256_DIGEST_LENGTH];
    bool ok =
        SHA256((const unsigned char *)"", 0, digest) &&
        crypto_verify(false, span_of(rsa_key), span_of(rsa_signature), digest) == VERDICT_PASS &&
        crypto_verify(true, span_of(ed25519_key), span_of(ed25519_signature), digest) ==
            VERDICT_PASS;
    return ok || error_set(error, "OpenSSL refuses a valid RSA or Ed25519 signature");
}
