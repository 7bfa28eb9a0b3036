#include "dkim/verifier.h"

#include <opendkim/dkim.h>
#include <pthread.h>
#include <stdlib.h>

#include "dkim/body_length.h"

/* libopendkim holds a whole line in memory. SMTP allows 998 bytes. */
enum { LINE_MAX_BYTES = 1 << 20 };

struct verifier {
    DKIM *handle;
    DKIM_SIGINFO *target;
    int signatures_seen;
    int target_index;
    enum verdict settled; /* VERDICT_NONE while the signature may still pass */
    struct span key;
    size_t line_len;
    bool after_cr;
    bool is_partly_signed; /* the signature has l= */
    struct body_length length;
};

static DKIM_CBSTAT supply_key(DKIM *handle, DKIM_SIGINFO *signature, u_char *out, size_t size)
{
    struct verifier *verifier = dkim_get_user_context(handle);
    /* Never DKIM_CBSTAT_DEFAULT, which would start the library's own blocking DNS. */
    if (signature != verifier->target)
        return DKIM_CBSTAT_NOTFOUND;
    if (span_copy(verifier->key, (char *)out, size))
        return DKIM_CBSTAT_CONTINUE;
    verifier->settled = VERDICT_TEMPERROR;
    return DKIM_CBSTAT_NOTFOUND;
}

/* Set up on first use, so that OpenSSL costs no memory until a listed domain signs. */
static DKIM_LIB *shared_library(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static DKIM_LIB *library;
    pthread_mutex_lock(&lock);
    if (!library) {
        library = dkim_init(NULL, NULL);
        unsigned flags = DKIM_LIBFLAGS_DELAYSIGPROC | DKIM_LIBFLAGS_BADSIGHANDLES;
        if (library) {
            dkim_options(library, DKIM_OP_SETOPT, DKIM_OPTS_FLAGS, &flags, sizeof flags);
            dkim_set_key_lookup(library, supply_key);
        }
    }
    DKIM_LIB *ready = library;
    pthread_mutex_unlock(&lock);
    return ready;
}

struct verifier *verifier_new(void)
{
    DKIM_LIB *library = shared_library();
    struct verifier *verifier = library ? calloc(1, sizeof *verifier) : NULL;
    if (!verifier)
        return NULL;
    verifier->handle = dkim_verify(library, (const unsigned char *)"", NULL, &(DKIM_STAT){0});
    if (!verifier->handle) {
        free(verifier);
        return NULL;
    }
    dkim_set_user_context(verifier->handle, verifier);
    return verifier;
}

static bool is_our_failure(DKIM_STAT status)
{
    return status == DKIM_STAT_NORESOURCE || status == DKIM_STAT_INTERNAL;
}

void verifier_field(struct verifier *verifier, struct span field, bool is_target)
{
    if (is_target)
        verifier->target_index = verifier->signatures_seen;
    verifier->signatures_seen += span_starts_nocase(field, DKIM_SIGNHEADER ":");
    /* A field that the library refuses matters only if it was signed, and then the hash differs. */
    DKIM_STAT status = dkim_header(verifier->handle, (u_char *)field.ptr, field.len);
    if (is_our_failure(status))
        verifier->settled = VERDICT_TEMPERROR;
    else if (is_target && status != DKIM_STAT_OK)
        verifier->settled = VERDICT_FAIL;
}

/*
 * libopendkim allocates one slot for each field, and writes one past the last that h= selects. A
 * spare field keeps that write inside the array. Its name is longer than any h= that we accept.
 */
static bool add_spare_field(struct verifier *verifier)
{
    char field[SIGNATURE_MAX_BYTES + sizeof ":"];
    memset(field, 'x', SIGNATURE_MAX_BYTES);
    memcpy(field + SIGNATURE_MAX_BYTES, ":", sizeof ":");
    return dkim_header(verifier->handle, (u_char *)field, sizeof field - 1) == DKIM_STAT_OK;
}

static enum verdict choose_target(struct verifier *verifier)
{
    if (!add_spare_field(verifier) || is_our_failure(dkim_eoh(verifier->handle)))
        return VERDICT_TEMPERROR;
    DKIM_SIGINFO **signatures = NULL;
    int count = 0;
    if (dkim_getsiglist(verifier->handle, &signatures, &count) != DKIM_STAT_OK ||
        verifier->target_index >= count)
        return VERDICT_FAIL;
    for (int i = 0; i < count; i++)
        if (i != verifier->target_index)
            dkim_sig_ignore(signatures[i]);
    verifier->target = signatures[verifier->target_index];

    dkim_alg_t algorithm = DKIM_SIGN_UNKNOWN;
    dkim_canon_t header_form = DKIM_CANON_SIMPLE, body_form = DKIM_CANON_SIMPLE;
    dkim_sig_getsignalg(verifier->target, &algorithm);
    dkim_sig_getcanons(verifier->target, &header_form, &body_form);
    verifier->length.relaxed = body_form == DKIM_CANON_RELAXED;
    verifier->is_partly_signed = dkim_sig_gettagvalue(verifier->target, false, (u_char *)"l");
    /* RFC 8301 bars rsa-sha1, which the library still accepts. */
    bool is_strong = algorithm == DKIM_SIGN_RSASHA256 || algorithm == DKIM_SIGN_ED25519SHA256;
    return is_strong && dkim_sig_geterror(verifier->target) <= DKIM_SIGERROR_OK ? VERDICT_NONE
                                                                                : VERDICT_FAIL;
}

void verifier_end_fields(struct verifier *verifier)
{
    if (!verifier->settled)
        verifier->settled = choose_target(verifier);
}

static void hash(struct verifier *verifier, struct span bytes)
{
    if (verifier->settled || bytes.len == 0)
        return;
    if (verifier->is_partly_signed)
        body_length_add(&verifier->length, bytes);
    DKIM_STAT status = dkim_body(verifier->handle, (u_char *)bytes.ptr, bytes.len);
    if (status != DKIM_STAT_OK)
        verifier->settled = is_our_failure(status) ? VERDICT_TEMPERROR : VERDICT_FAIL;
}

/* In the relaxed form the library drops a bare CR, so that one could be put into signed text. */
static void hash_text(struct verifier *verifier, struct span text)
{
    if (verifier->length.relaxed && !verifier->settled && span_has(text, '\r'))
        verifier->settled = VERDICT_TEMPERROR;
    hash(verifier, text);
}

void verifier_body(struct verifier *verifier, struct span chunk)
{
    while (chunk.len && !verifier->settled) {
        struct span line = span_first(chunk, span_find(chunk, '\n'));
        chunk = span_skip(chunk, line.len);
        verifier->line_len += line.len;
        if (verifier->line_len > LINE_MAX_BYTES)
            verifier->settled = VERDICT_TEMPERROR;
        /* A last CR is held back, so that the library always gets CRLF in one piece. */
        if (line.len) {
            hash_text(verifier, span_of(verifier->after_cr ? "\r" : ""));
            verifier->after_cr = span_ends_nocase(line, "\r");
            hash_text(verifier, span_first(line, line.len - verifier->after_cr));
        }
        if (span_take(&chunk, "\n")) {
            hash(verifier, span_of("\r\n"));
            verifier->line_len = 0;
            verifier->after_cr = false;
        }
    }
}

/* With l=, anyone can append text and the hashes still match. */
static bool covers_whole_body(struct verifier *verifier)
{
    ssize_t body_len = 0, hashed_len = 0, signed_len = 0;
    return !verifier->is_partly_signed ||
           (dkim_sig_getcanonlen(verifier->handle, verifier->target, &body_len, &hashed_len,
                                 &signed_len) == DKIM_STAT_OK &&
            signed_len >= 0 && verifier->length.total <= (uint64_t)signed_len);
}

enum verdict verifier_finish(struct verifier *verifier, struct span key)
{
    if (verifier->line_len)
        verifier_body(verifier, span_of("\n"));
    if (verifier->settled)
        return verifier->settled;
    verifier->key = key;
    if (dkim_eom(verifier->handle, NULL) == DKIM_STAT_NORESOURCE || verifier->settled)
        return VERDICT_TEMPERROR;
    /* PASSED alone stays set when the body was altered or the key is too small. */
    bool passed =
        DKIM_SIG_CHECK(verifier->target) && dkim_sig_geterror(verifier->target) == DKIM_SIGERROR_OK;
    return passed && covers_whole_body(verifier) ? VERDICT_PASS : VERDICT_FAIL;
}

void verifier_free(struct verifier *verifier)
{
    if (verifier)
        dkim_free(verifier->handle);
    free(verifier);
}
