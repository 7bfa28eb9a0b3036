#include "dkim/signatures.h"

#include <stdio.h>

#include "dkim/key.h"
#include "dkim/tags.h"
#include "names/host.h"
#include "result/limits.h"

/* libopendkim's work grows with the number of fields times the length of h=. */
enum { FIELDS_MAX_BYTES = 256 << 10, FIELDS_MAX_COUNT = 2000 };

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[] = {"none", "fail", "temperror", "pass"};
    return names[verdict];
}

static bool signs_signatures(struct span tags)
{
    struct span names = span_of("");
    tags_find(tags, "h", &names);
    while (names.len)
        if (span_is_nocase(span_trim(span_cut(&names, ':')), "DKIM-Signature"))
            return true;
    return false;
}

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
        .is_ed25519 = tags_say_ed25519(tags, "a"),
        .signs_signatures = signs_signatures(tags),
    };
    return signature;
}

/* Each field is stored after its length. Most are never needed, so folds are left for later. */
static void keep_field(struct signatures *signatures, struct span name, struct span value)
{
    struct buffer *fields = &signatures->fields;
    size_t len = name.len + 1 + value.len;
    if (++signatures->field_count > FIELDS_MAX_COUNT || fields->len + len > FIELDS_MAX_BYTES) {
        signatures->fields_lost = true;
        return;
    }
    buffer_add(fields, span_make(&len, sizeof len));
    buffer_add(fields, name);
    buffer_add_byte(fields, ':');
    buffer_add(fields, value);
}

static struct span take_field(struct span *rest)
{
    size_t len = 0;
    memcpy(&len, rest->ptr, sizeof len);
    struct span field = span_first(span_skip(*rest, sizeof len), len);
    *rest = span_skip(*rest, sizeof len + len);
    return field;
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
    keep_field(signatures, name, value);
    return signature;
}

static void add_with_crlf(struct buffer *out, struct span field)
{
    for (size_t i = 0; i < field.len; i++) {
        if (field.ptr[i] == '\n' && span_at(field, i - 1) != '\r')
            buffer_add_byte(out, '\r');
        buffer_add_byte(out, field.ptr[i]);
    }
}

/* Other signatures are left out where possible, as the library would hash the body for each. */
static bool replay_fields(const struct signatures *signatures, const struct signature *signature)
{
    struct span rest = buffer_span(&signatures->fields);
    struct buffer converted = {0};
    for (size_t index = 0; rest.len; index++) {
        struct span field = take_field(&rest);
        bool is_target = index == signature->field_index;
        if (!is_target && !signature->signs_signatures &&
            span_starts_nocase(field, "DKIM-Signature:"))
            continue;
        buffer_clear(&converted);
        add_with_crlf(&converted, field);
        if (converted.failed)
            break;
        verifier_field(signature->verifier, span_make(buffer_text(&converted), converted.len),
                       is_target);
    }
    bool ok = !converted.failed;
    buffer_free(&converted);
    return ok;
}

void signatures_start(struct signatures *signatures, struct signature *signature)
{
    /* With a second From, a reader may be shown the one that was not signed. */
    if (signatures->from_count != 1 || !signature->key_name) {
        signature->verdict = VERDICT_FAIL;
        return;
    }
    if (!signatures->fields_lost && !signatures->fields.failed &&
        !(signature->signs_signatures && signatures->signature_lost))
        signature->verifier = verifier_new();
    if (signature->verifier && replay_fields(signatures, signature)) {
        verifier_end_fields(signature->verifier);
        return;
    }
    signature_drop(signature);
    signature->verdict = VERDICT_TEMPERROR;
}

void signatures_body(struct signatures *signatures, struct span chunk)
{
    for (size_t i = 0; i < signatures->count; i++)
        if (signatures->items[i].verifier)
            verifier_body(signatures->items[i].verifier, chunk);
}

void signature_drop(struct signature *signature)
{
    verifier_free(signature->verifier);
    signature->verifier = NULL;
}

void signatures_ask_key(struct signatures *signatures, struct signature *signature)
{
    if (!signature->verifier || signature->key_asked)
        return;
    signature->key = dns_ask(signatures->resolver, "", signature->key_name, DNS_TXT);
    signature->key_asked = true;
}

static enum verdict verify(struct signature *signature, const struct dns_answer *answer)
{
    if (dns_failed(answer))
        return VERDICT_TEMPERROR;
    struct buffer key = {0};
    bool found = key_from_answer(&key, answer, signature->is_ed25519);
    enum verdict verdict = key.failed ? VERDICT_TEMPERROR
                           : found    ? verifier_finish(signature->verifier, buffer_span(&key))
                                      : VERDICT_FAIL;
    buffer_free(&key);
    return verdict;
}

void signatures_finish(struct signatures *signatures, int64_t deadline)
{
    for (size_t i = 0; i < signatures->count; i++) {
        struct signature *signature = &signatures->items[i];
        if (signature->verifier)
            signature->verdict = signature->key_asked
                                     ? verify(signature, dns_wait(signature->key, deadline))
                                     : VERDICT_TEMPERROR;
        signature_drop(signature);
    }
}

void signatures_free(struct signatures *signatures)
{
    for (size_t i = 0; i < signatures->count; i++) {
        signature_drop(&signatures->items[i]);
        dns_release(signatures->items[i].key);
    }
    buffer_free(&signatures->fields);
}
