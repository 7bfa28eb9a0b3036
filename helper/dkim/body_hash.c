#include "helper/dkim/body_hash.h"

#include <opendkim/dkim.h>

/*
 * The library hashes a body only for a signature, so it gets this header in place of the
 * message's. All that matters in it is the form of the body.
 */
#define STAND_IN_FROM "From: a@b.invalid"
#define STAND_IN_SIGNATURE(form)                                                                   \
    "DKIM-Signature: v=1; a=rsa-sha256; d=b.invalid; s=s; h=from; bh=AAAA; b=AAAA; c=simple/" form

/* libopendkim holds a whole line in memory. SMTP allows 998 bytes. */
enum { LINE_MAX_BYTES = 1 << 20 };

static DKIM_LIB *library;

/* Without this callback, the library would ask DNS for the stand-in's key. */
static DKIM_CBSTAT have_no_key(DKIM *handle, DKIM_SIGINFO *signature, u_char *out, size_t size)
{
    (void)handle, (void)signature, (void)out, (void)size;
    return DKIM_CBSTAT_NOTFOUND;
}

bool body_hash_prepare(struct error *error)
{
    library = dkim_init(NULL, NULL);
    unsigned flags = DKIM_LIBFLAGS_DELAYSIGPROC;
    bool ok = library && dkim_set_key_lookup(library, have_no_key) == DKIM_STAT_OK &&
              dkim_options(library, DKIM_OP_SETOPT, DKIM_OPTS_FLAGS, &flags, sizeof flags) ==
                  DKIM_STAT_OK &&
              body_hash_compute(span_of("A trial\n"), true, &(struct body_hash){0});
    return ok || error_set(error, "libopendkim cannot hash a body");
}

static bool add_field(DKIM *handle, const char *field)
{
    return dkim_header(handle, (u_char *)field, strlen(field)) == DKIM_STAT_OK;
}

static bool add_bytes(DKIM *handle, struct span bytes)
{
    return !bytes.len || dkim_body(handle, (u_char *)bytes.ptr, bytes.len) == DKIM_STAT_OK;
}

static bool is_cr(int byte)
{
    return byte == '\r';
}

/*
 * The library drops a bare CR in the relaxed form, and a line of nothing but CRs in the simple one.
 * Such bytes could be put into signed text, and the hash would still match.
 */
static bool is_misread(struct span text, bool is_relaxed)
{
    return is_relaxed ? span_has(text, '\r') : text.len && span_count(text, is_cr) == text.len;
}

static bool add_body(DKIM *handle, struct span body, bool is_relaxed)
{
    bool ok = true;
    while (ok && body.len) {
        struct span text = span_cut(&body, '\n');
        text.len -= span_ends_nocase(text, "\r");
        ok = text.len <= LINE_MAX_BYTES && !is_misread(text, is_relaxed) &&
             add_bytes(handle, text) && add_bytes(handle, span_of("\r\n"));
    }
    return ok;
}

static bool take_hash(DKIM *handle, struct body_hash *hash)
{
    DKIM_SIGINFO **signatures = NULL;
    int count = 0;
    void *header_digest = NULL, *body_digest = NULL;
    size_t header_size = 0, body_size = 0;
    ssize_t len = 0;
    if (dkim_eom(handle, NULL) != DKIM_STAT_NOKEY ||
        dkim_getsiglist(handle, &signatures, &count) != DKIM_STAT_OK || count != 1 ||
        dkim_sig_gethashes(signatures[0], &header_digest, &header_size, &body_digest, &body_size) !=
            DKIM_STAT_OK ||
        dkim_sig_getcanonlen(handle, signatures[0], NULL, &len, NULL) != DKIM_STAT_OK ||
        body_size != sizeof hash->digest)
        return false;
    memcpy(hash->digest, body_digest, body_size);
    hash->len = (uint64_t)len;
    return true;
}

bool body_hash_compute(struct span body, bool is_relaxed, struct body_hash *hash)
{
    DKIM *handle = dkim_verify(library, (const unsigned char *)"", NULL, &(DKIM_STAT){0});
    if (!handle)
        return false;
    bool ok = add_field(handle, STAND_IN_FROM) &&
              add_field(handle, is_relaxed ? STAND_IN_SIGNATURE("relaxed")
                                           : STAND_IN_SIGNATURE("simple")) &&
              dkim_eoh(handle) == DKIM_STAT_OK && add_body(handle, body, is_relaxed) &&
              take_hash(handle, hash);
    dkim_free(handle);
    return ok;
}
