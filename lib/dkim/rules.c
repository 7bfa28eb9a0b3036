#include "dkim/rules.h"

#include "dkim/tags.h"
#include "names/host.h"

/* How far the signer's clock may differ from the receiver's. */
enum { CLOCK_DRIFT_SECONDS = 300 };

bool rules_key_fits(struct span signature, struct span key)
{
    struct span algorithm = tags_value(signature, "a", "");
    return span_is(tags_value(key, "v", "DKIM1"), "DKIM1") &&
           tags_find(key, "p", &(struct span){0}) &&
           span_equal_nocase(span_cut(&algorithm, '-'), tags_value(key, "k", "rsa"));
}

bool rules_key_is_testing(struct span key)
{
    return tags_list_has(tags_value(key, "t", ""), "y") && tags_check(key) != TAGS_INVALID;
}

/*
 * The value of b= is not signed, and the decoder skips bytes that are not base64. Without this
 * test, anyone could insert such bytes and the signature would still pass.
 */
static bool is_base64(struct span text)
{
    size_t digits = 0, padding = 0;
    for (size_t i = 0; i < text.len; i++) {
        char byte = text.ptr[i];
        if (byte == '=')
            padding++;
        else if (!padding && (ascii_is_alnum(byte) || byte == '+' || byte == '/'))
            digits++;
        else if (!ascii_is_space(byte))
            return false;
    }
    return digits && digits % 4 != 1 && padding <= 2;
}

static bool signature_is_usable(struct span signature)
{
    /* RFC 8301 bars rsa-sha1. */
    struct span algorithm = tags_value(signature, "a", "");
    return (span_is_nocase(algorithm, "rsa-sha256") ||
            span_is_nocase(algorithm, "ed25519-sha256")) &&
           span_is(tags_value(signature, "v", ""), "1") &&
           tags_list_has(tags_value(signature, "h", ""), "From") &&
           is_base64(tags_value(signature, "b", "")) && is_base64(tags_value(signature, "bh", ""));
}

/* An empty p= means that the key was revoked. */
static bool key_is_usable(struct span key)
{
    struct span services = tags_value(key, "s", "*");
    return tags_value(key, "p", "").len &&
           tags_list_has(tags_value(key, "h", "sha256"), "sha256") &&
           (tags_list_has(services, "*") || tags_list_has(services, "email"));
}

/* Leaves `time` as it is if the tag is absent. Returns false if the tag holds no time. */
static bool read_time(struct span signature, const char *name, uint64_t *time)
{
    struct span digits;
    return !tags_find(signature, name, &digits) || span_to_number(digits, INT64_MAX, time);
}

/* The time of signing is compared with the clock, since a stored message may be dated too early. */
static bool is_in_time(struct span signature, time_t arrival, time_t now)
{
    uint64_t signed_at = 0, expires_at = INT64_MAX;
    return read_time(signature, "t", &signed_at) && read_time(signature, "x", &expires_at) &&
           signed_at < expires_at && (int64_t)signed_at - CLOCK_DRIFT_SECONDS <= now &&
           (int64_t)expires_at > arrival - CLOCK_DRIFT_SECONDS;
}

/* Undoes the quoted-printable encoding of i= (RFC 6376, 2.11). */
static void add_decoded(struct buffer *out, struct span text)
{
    while ((text = span_trim(text)).len)
        buffer_add_byte(out, span_take_byte(&text, '='));
}

/* The domain of i= must lie within d=. With the flag "s" in the key, it must be d= itself. */
static enum verdict check_identity(struct span signature, struct span key)
{
    struct span encoded;
    if (!tags_find(signature, "i", &encoded))
        return VERDICT_PASS;
    struct buffer decoded = {0};
    add_decoded(&decoded, encoded);
    struct span identity = buffer_span(&decoded);
    char domain[HOST_SIZE], signer[HOST_SIZE];
    enum host_kind kind =
        decoded.failed ? HOST_NO_MEMORY
                       : host_parse(span_skip(identity, span_find_last(identity, '@') + 1), domain);
    buffer_free(&decoded);
    if (kind == HOST_NAME)
        kind = host_parse(tags_value(signature, "d", ""), signer);
    if (kind != HOST_NAME)
        return kind == HOST_NO_MEMORY ? VERDICT_TEMPERROR : VERDICT_FAIL;
    bool is_strict = tags_list_has(tags_value(key, "t", ""), "s");
    bool is_allowed = is_strict ? strcmp(domain, signer) == 0 : host_is_within(domain, signer);
    return is_allowed ? VERDICT_PASS : VERDICT_FAIL;
}

enum verdict rules_check(struct span signature, struct span key, time_t arrival, time_t now)
{
    enum tags_syntax syntax = tags_check(signature);
    if (syntax == TAGS_VALID)
        syntax = tags_check(key);
    if (syntax == TAGS_NO_MEMORY)
        return VERDICT_TEMPERROR;
    if (syntax == TAGS_INVALID || !signature_is_usable(signature) || !key_is_usable(key) ||
        !rules_key_fits(signature, key) || !is_in_time(signature, arrival, now))
        return VERDICT_FAIL;
    return check_identity(signature, key);
}
