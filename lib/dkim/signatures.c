#include "dkim/signatures.h"

#include <assert.h>
#include <stdio.h>

#include "base/clock.h"
#include "dkim/fields.h"
#include "dkim/tags.h"
#include "names/host.h"
#include "result/limits.h"
#include "sandbox/input.h"

enum {
    /* The work of choosing the signed fields grows with their number times the length of h=. */
    SIGNATURE_MAX_BYTES = 16 << 10,
    FIELDS_MAX_COUNT = 2000,
    FIELDS_MAX_BYTES = 256 << 10,
    BODY_MAX_BYTES = 128 << 20,
};

static const char *copy_name(struct signatures *signatures, struct span text)
{
    char name[HOST_SIZE];
    enum host_kind kind = host_parse(text, name);
    if (kind == HOST_NO_MEMORY)
        signatures->limits |= LIMIT_MEMORY;
    return kind == HOST_NAME ? arena_copy(signatures->arena, span_of(name)) : NULL;
}

static const char *key_name_of(struct signatures *signatures, struct span tags, const char *signer)
{
    struct span selector;
    char name[HOST_SIZE];
    if (!tags_find(tags, "s", &selector) || selector.len > HOST_MAX ||
        snprintf(name, sizeof name, "%.*s._domainkey.%s", SPAN_ARGS(selector), signer) > HOST_MAX)
        return NULL;
    return copy_name(signatures, span_of(name));
}

static struct signature *add_signature(struct signatures *signatures, struct span tags)
{
    if (signatures->count == MAX_SIGNATURES || tags.len > SIGNATURE_MAX_BYTES) {
        signatures->limits |= LIMIT_SIGNATURES;
        return NULL;
    }
    struct span domain;
    const char *signer = tags_find(tags, "d", &domain) ? copy_name(signatures, domain) : NULL;
    if (!signer)
        return NULL;
    struct signature *signature = &signatures->items[signatures->count++];
    *signature = (struct signature){
        .signer = signer,
        .key_name = key_name_of(signatures, tags, signer),
        .field_index = signatures->field_count,
        .signs_signatures = tags_list_has(tags_value(tags, "h", ""), "DKIM-Signature"),
    };
    return signature;
}

static void keep_field(struct signatures *signatures, struct packed_field field)
{
    signatures->fields_lost |=
        ++signatures->field_count > FIELDS_MAX_COUNT ||
        signatures->fields.len + field.name.len + field.value.len > FIELDS_MAX_BYTES;
    if (!signatures->fields_lost)
        fields_pack(&signatures->fields, field);
}

struct signature *signatures_field(struct signatures *signatures, struct span name,
                                   struct span value)
{
    struct signature *signature = NULL;
    if (span_is_nocase(name, "DKIM-Signature")) {
        signature = add_signature(signatures, value);
        signatures->signature_lost |= !signature;
        if (!signature)
            return NULL;
    }
    signatures->from_count += span_is_nocase(name, "From");
    keep_field(signatures, (struct packed_field){name, value});
    return signature;
}

void signatures_want(struct signatures *signatures, struct signature *signature)
{
    /* With a second From, a reader may be shown the one that was not signed. */
    if (signatures->from_count != 1 || !signature->key_name) {
        signature->verdict = VERDICT_FAIL;
        return;
    }
    bool has_fields = !signatures->fields_lost && !signatures->fields.failed &&
                      !(signature->signs_signatures && signatures->signature_lost);
    if (has_fields && !signatures->body)
        signatures->body = sandbox_input_new();
    signature->is_wanted = has_fields && signatures->body;
    if (!signature->is_wanted)
        signature->verdict = VERDICT_TEMPERROR;
}

static void release_content(struct signatures *signatures)
{
    buffer_free(&signatures->fields);
    sandbox_input_free(signatures->body);
    signatures->body = NULL;
}

void signatures_release_unwanted(struct signatures *signatures)
{
    for (size_t i = 0; i < signatures->count; i++)
        if (signatures->items[i].is_wanted)
            return;
    release_content(signatures);
}

void signatures_body(struct signatures *signatures, struct span chunk)
{
    if (!signatures->body)
        return;
    if (sandbox_input_size(signatures->body) + chunk.len <= BODY_MAX_BYTES)
        sandbox_input_add(signatures->body, chunk);
    else
        release_content(signatures);
}

void signatures_ask_key(struct signatures *signatures, struct signature *signature,
                        const char *domain)
{
    assert(signature->is_wanted && !signature->key_asked);
    struct dns_question question = {.prefix = "",
                                    .name = signature->key_name,
                                    .type = DNS_TXT,
                                    .zone = domain,
                                    .is_sender = true};
    signature->key = dns_ask_for(signatures->resolver, &signatures->share, &question);
    signature->key_asked = true;
}

void signatures_finish(struct signatures *signatures, struct sandbox *sandbox, time_t arrival,
                       int64_t deadline)
{
    const struct dns_answer *keys[MAX_SIGNATURES] = {0};
    for (size_t i = 0; i < signatures->count; i++)
        if (signatures->body && signatures->items[i].key_asked)
            keys[i] = dns_wait(signatures->items[i].key, deadline);

    struct signed_message message = {sandbox, buffer_span(&signatures->fields), signatures->body,
                                     arrival, clock_now() + dkim_kind.time};
    for (size_t i = 0; i < signatures->count; i++) {
        struct signature *signature = &signatures->items[i];
        if (signature->is_wanted)
            signature->verdict = keys[i] ? verifier_run(&message, signature->field_index, keys[i])
                                         : VERDICT_TEMPERROR;
        signature->is_wanted = false;
    }
    release_content(signatures);
}

void signatures_free(struct signatures *signatures)
{
    for (size_t i = 0; i < signatures->count; i++)
        dns_release(signatures->items[i].key);
    release_content(signatures);
}
