#include "dkim/verifier.h"

#include "base/clock.h"
#include "dkim/fields.h"
#include "dkim/request.h"
#include "dkim/rules.h"
#include "dns/rdata.h"

/* Enough for the largest RSA key that OpenSSL takes. */
enum { KEY_RECORD_MAX_BYTES = 4096 };

const struct sandbox_kind dkim_kind = {
    .name = DKIM_JOB,
    .memory = 32 << 20,
    .time = 4 * SECOND,
    .at_once = 16,
    .program = SANDBOX_FOR_DKIM,
};

/* A wildcard can put unrelated TXT records beside the key. Returns false if none is a key. */
static bool choose_key(struct buffer *key, const struct dns_answer *answer, struct span signature)
{
    for (size_t i = 0; i < answer->count; i++) {
        buffer_clear(key);
        rdata_join_strings(key, answer->rdata[i]);
        if (rules_key_fits(signature, buffer_span(key)))
            return true;
    }
    return false;
}

static bool take_verdict(void *context, unsigned type, struct span data)
{
    enum verdict *verdict = context;
    (void)data;
    *verdict = type == VERDICT_PASS || type == VERDICT_FAIL ? type : VERDICT_TEMPERROR;
    return true;
}

static enum verdict ask_helper(const struct signed_message *message, size_t index, struct span key)
{
    struct dkim_request head = {index, key.len};
    struct buffer request = {0};
    buffer_add(&request, span_make(&head, sizeof head));
    buffer_add(&request, key);
    buffer_add(&request, message->fields);

    enum verdict verdict = VERDICT_TEMPERROR;
    struct sandbox_job job = {
        .kind = &dkim_kind,
        .request = buffer_span(&request),
        .input = message->body,
        .deadline = message->deadline,
        .on_record = take_verdict,
        .context = &verdict,
    };
    bool is_done = !request.failed && sandbox_run(message->sandbox, &job) == SANDBOX_DONE;
    buffer_free(&request);
    return is_done ? verdict : VERDICT_TEMPERROR;
}

static enum verdict verify_with(const struct signed_message *message, size_t index,
                                struct span signature, struct span key)
{
    enum verdict verdict = rules_check(signature, key, message->arrival, time(NULL));
    if (verdict == VERDICT_PASS)
        verdict = ask_helper(message, index, key);
    /* A failure under a key in testing mode counts as no signature at all (RFC 6376, 3.6.1). */
    return verdict == VERDICT_FAIL && rules_key_is_testing(key) ? VERDICT_NONE : verdict;
}

enum verdict verifier_run(const struct signed_message *message, size_t index,
                          const struct dns_answer *keys)
{
    if (dns_failed(keys))
        return VERDICT_TEMPERROR;
    struct span signature = fields_at(message->fields, index).value;
    struct buffer key = {0};
    bool found = choose_key(&key, keys, signature);
    enum verdict verdict = key.failed ? VERDICT_TEMPERROR : VERDICT_FAIL;
    if (found && !key.failed)
        verdict = key.len > KEY_RECORD_MAX_BYTES
                      ? VERDICT_TEMPERROR
                      : verify_with(message, index, signature, buffer_span(&key));
    buffer_free(&key);
    return verdict;
}
