#include "dkim/helper/body_hash.h"

#include <opendkim/dkim.h>

#include "base/buffer.h"

/* The library hashes a body only for a signature, so it gets this made-up header. */
#define STAND_IN_FROM "From: a@b.invalid"
#define STAND_IN_SIGNATURE                                                                         \
    "DKIM-Signature: v=1; a=rsa-sha256; c=simple; d=b.invalid; s=s; h=from; bh=AAAA; b=AAAA"

/* A whole line is held in memory. SMTP allows 998 bytes. */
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

static bool is_cr(int byte)
{
    return byte == '\r';
}

/*
 * The relaxed form has one space for each run of blanks, and none at the end of a line. The library
 * can do this too, but it takes several times as long, and drops bare CRs on the way.
 */
static void relax(struct buffer *line)
{
    char *text = line->data;
    size_t kept = 0;
    bool after_blank = false;
    for (size_t i = 0, len = line->len; i < len; i++) {
        bool is_blank = text[i] == ' ' || text[i] == '\t';
        text[kept] = is_blank ? ' ' : text[i];
        kept += !(is_blank && after_blank);
        after_blank = is_blank;
    }
    line->len = kept - after_blank;
}

/* The caller lends `line` as working space, so that it is allocated only once. */
static bool add_line(DKIM *handle, struct span text, bool is_relaxed, struct buffer *line)
{
    if (text.len > LINE_MAX_BYTES)
        return false;
    buffer_clear(line);
    buffer_add(line, text);
    if (is_relaxed)
        relax(line);
    /*
     * libopendkim drops a line of nothing but CRs, so a forger could add one without changing the
     * hash. Such a body is refused.
     */
    if (line->len && span_count(buffer_span(line), is_cr) == line->len)
        return false;
    buffer_add_text(line, "\r\n");
    return !line->failed && dkim_body(handle, (u_char *)line->data, line->len) == DKIM_STAT_OK;
}

static bool add_body(DKIM *handle, struct span body, bool is_relaxed)
{
    struct buffer line = {0};
    bool ok = true;
    while (ok && body.len) {
        struct span text = span_cut(&body, '\n');
        text.len -= span_ends_nocase(text, "\r");
        ok = add_line(handle, text, is_relaxed, &line);
    }
    buffer_free(&line);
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
    bool ok = add_field(handle, STAND_IN_FROM) && add_field(handle, STAND_IN_SIGNATURE) &&
              dkim_eoh(handle) == DKIM_STAT_OK && add_body(handle, body, is_relaxed) &&
              take_hash(handle, hash);
    dkim_free(handle);
    /* A body without text is one line end in the simple form, but nothing in the relaxed one. */
    if (ok && is_relaxed && hash->len == strlen("\r\n")) {
        hash->len = 0;
        ok = SHA256((const unsigned char *)"", 0, hash->digest);
    }
    return ok;
}
