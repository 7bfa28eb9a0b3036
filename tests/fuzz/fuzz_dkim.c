/*
 * All that a signature, a key and a body go through, without the sandbox around it. The input is a
 * message whose field "Key" holds the key record. Then the body is signed, by the canonical form
 * as written out below, and libopendkim must never fail that signature.
 */
#include <assert.h>
#include <openssl/evp.h>
#include <openssl/sha.h>

#include "dkim/fields.h"
#include "dkim/helper/job.h"
#include "dkim/rules.h"
#include "mail/fields.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct message {
    struct buffer fields;
    struct buffer key;
    struct buffer body;
};

static void on_field(void *context, struct span name, struct span value)
{
    struct message *message = context;
    if (span_is(name, "Key"))
        buffer_add(&message->key, value);
    else
        fields_pack(&message->fields, (struct packed_field){name, value});
}

/* "~~" and a letter repeat the byte before them, so that short inputs outgrow every buffer. */
static void stretch(struct buffer *body)
{
    struct span text = buffer_span(body);
    size_t at = span_find_text(text, "~~");
    if (at == 0 || !ascii_is_lower(span_at(text, at + 2)))
        return;
    struct buffer longer = {0};
    buffer_add(&longer, span_first(text, at));
    for (size_t count = (size_t)1 << (span_at(text, at + 2) - 'a') % 18; count; count--)
        buffer_add_byte(&longer, text.ptr[at - 1]);
    buffer_add(&longer, span_skip(text, at + 3));
    buffer_free(body);
    *body = longer;
}

static bool is_blank(int byte)
{
    return byte == ' ' || byte == '\t';
}

static void add_canonical_body(struct buffer *out, struct span body, bool is_relaxed)
{
    size_t end_of_text = 0;
    while (body.len) {
        struct span line = span_cut(&body, '\n');
        line.len -= span_ends_nocase(line, "\r");
        size_t start = out->len;
        for (size_t i = 0; i < line.len; i++) {
            if (!is_relaxed || !is_blank(line.ptr[i]))
                buffer_add_byte(out, line.ptr[i]);
            else if (i + 1 < line.len && !is_blank(line.ptr[i + 1]))
                buffer_add_byte(out, ' ');
        }
        buffer_add_text(out, "\r\n");
        if (out->len > start + 2)
            end_of_text = out->len;
    }
    out->len = end_of_text;
    if (!is_relaxed && out->len == 0)
        buffer_add_text(out, "\r\n");
}

static void add_base64(struct buffer *out, const unsigned char *bytes, size_t len)
{
    unsigned char digits[128];
    buffer_add(out, span_make(digits, (size_t)EVP_EncodeBlock(digits, bytes, (int)len)));
}

/* Completes `tags`, which end in "b=", and writes the key record. */
static void sign(struct buffer *tags, struct buffer *record)
{
    unsigned char digest[SHA256_DIGEST_LENGTH], bytes[64] = {0};
    struct buffer header = {0};
    buffer_printf(&header, "From:a@a.example\r\nDKIM-Signature:%s", buffer_text(tags));
    SHA256((const unsigned char *)header.data, header.len, digest);
    EVP_PKEY *key = EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, NULL, bytes, 32);
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    size_t len = sizeof bytes;
    EVP_DigestSignInit(context, NULL, NULL, NULL, key);
    EVP_DigestSign(context, bytes, &len, digest, sizeof digest);
    add_base64(tags, bytes, len);
    EVP_PKEY_get_raw_public_key(key, bytes, &len);
    buffer_add_text(record, "p=");
    add_base64(record, bytes, len);
    EVP_MD_CTX_free(context);
    EVP_PKEY_free(key);
    buffer_free(&header);
}

static void sign_and_verify(struct span body, bool is_relaxed)
{
    struct buffer canonical = {0}, tags = {0}, key = {0}, fields = {0};
    unsigned char digest[SHA256_DIGEST_LENGTH];
    add_canonical_body(&canonical, body, is_relaxed);
    SHA256((const unsigned char *)buffer_text(&canonical), canonical.len, digest);
    buffer_printf(&tags, "v=1; a=ed25519-sha256; d=a.example; s=s; h=from; c=simple/%s; l=%zu; bh=",
                  is_relaxed ? "relaxed" : "simple", canonical.len);
    add_base64(&tags, digest, sizeof digest);
    buffer_add_text(&tags, "; b=");
    sign(&tags, &key);
    fields_pack(&fields, (struct packed_field){span_of("DKIM-Signature"), buffer_span(&tags)});
    fields_pack(&fields, (struct packed_field){span_of("From"), span_of("a@a.example")});

    enum verdict verdict = dkim_job_verify(buffer_span(&fields), 0, buffer_span(&key), body);
    assert(verdict == VERDICT_PASS ||
           (verdict == VERDICT_TEMPERROR && (span_has(body, '\r') || body.len > 998)));
    buffer_free(&canonical);
    buffer_free(&tags);
    buffer_free(&key);
    buffer_free(&fields);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static bool is_prepared;
    is_prepared = is_prepared || helper_jobs[0]->prepare(&(struct error){0});
    assert(is_prepared);

    struct message message = {0};
    struct field_reader header = {.visit = on_field, .context = &message, .limits = &(unsigned){0}};
    struct span rest = span_make(data, size);
    field_reader_feed(&header, &rest);
    field_reader_flush(&header);
    field_reader_reset(&header);
    buffer_add(&message.body, rest);
    stretch(&message.body);

    struct span fields = buffer_span(&message.fields), key = buffer_span(&message.key);
    struct span body = buffer_span(&message.body);
    rules_key_is_testing(key);
    rules_check(fields_at(fields, 0).value, key, 1700000000, 1700000000);
    dkim_job_verify(fields, 0, key, body);
    sign_and_verify(body, false);
    sign_and_verify(body, true);
    buffer_free(&message.fields);
    buffer_free(&message.key);
    buffer_free(&message.body);
    return 0;
}
