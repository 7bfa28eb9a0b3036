#include "dkim/helper/job.h"

#include <assert.h>

#include "dkim/fields.h"
#include "dkim/helper/body_hash.h"
#include "dkim/helper/crypto.h"
#include "dkim/helper/header_hash.h"
#include "dkim/request.h"
#include "dkim/tags.h"

static bool read_form(struct span name, bool *is_relaxed)
{
    *is_relaxed = span_is_nocase(span_trim(name), "relaxed");
    return *is_relaxed || span_is_nocase(span_trim(name), "simple");
}

/* Reads c=, which names the canonical form of the header and, after a slash, that of the body. */
static bool read_forms(struct span signature, bool *relaxed_header, bool *relaxed_body)
{
    struct span forms = tags_value(signature, "c", "simple");
    *relaxed_body = false;
    return (!span_has(forms, '/') ||
            read_form(span_skip(forms, span_find(forms, '/') + 1), relaxed_body)) &&
           read_form(span_cut(&forms, '/'), relaxed_header);
}

/* If l= left a part of the body out, anyone could append text and the hash would still match. */
static bool covers_whole_body(struct span signature, const struct body_hash *hash)
{
    struct span digits;
    uint64_t len = 0;
    return !tags_find(signature, "l", &digits) ||
           (span_to_number(digits, INT64_MAX, &len) && len == hash->len);
}

static enum verdict verify_body(struct span signature, struct span body, bool is_relaxed)
{
    struct body_hash hash;
    if (!body_hash_compute(body, is_relaxed, &hash))
        return VERDICT_TEMPERROR;
    return covers_whole_body(signature, &hash) &&
                   crypto_digest_is(hash.digest, tags_value(signature, "bh", ""))
               ? VERDICT_PASS
               : VERDICT_FAIL;
}

enum verdict dkim_job_verify(struct span fields, size_t signature_index, struct span key,
                             struct span body)
{
    struct span signature = fields_at(fields, signature_index).value;
    bool relaxed_header = false, relaxed_body = false;
    unsigned char digest[SHA256_DIGEST_LENGTH];
    if (!read_forms(signature, &relaxed_header, &relaxed_body))
        return VERDICT_FAIL;
    if (!header_hash_compute(fields, signature_index, relaxed_header, digest))
        return VERDICT_TEMPERROR;
    /* The header comes first, so that the body of a forged message is never read. */
    bool is_ed25519 = span_starts_nocase(tags_value(signature, "a", ""), "ed25519");
    enum verdict verdict =
        crypto_verify(is_ed25519, tags_value(key, "p", ""), tags_value(signature, "b", ""), digest);
    return verdict == VERDICT_PASS ? verify_body(signature, body, relaxed_body) : verdict;
}

static void run(struct span request, struct span body)
{
    struct dkim_request head;
    assert(request.len >= sizeof head);
    memcpy(&head, request.ptr, sizeof head);
    request = span_skip(request, sizeof head);
    helper_reply(dkim_job_verify(span_skip(request, head.key_len), head.signature_index,
                                 span_first(request, head.key_len), body),
                 span_of(""));
}

static bool prepare(struct error *error)
{
    return crypto_prepare(error) && body_hash_prepare(error);
}

const struct helper_job *const helper_jobs[] = {
    &(const struct helper_job){.name = DKIM_JOB, .prepare = prepare, .run = run},
    NULL,
};
