#include "dkim/helper/job.h"

#include <assert.h>
#include <errno.h>
#include <opendkim/dkim.h>
#include <time.h>

#include "dkim/fields.h"
#include "dkim/helper/key.h"
#include "dkim/request.h"
#include "dkim/tags.h"

/* The library holds a whole line in memory. SMTP allows 998 bytes. */
enum { LINE_MAX_BYTES = 1 << 20 };

static DKIM_LIB *library;

static DKIM_CBSTAT supply_key(DKIM *handle, DKIM_SIGINFO *signature, u_char *out, size_t size)
{
    (void)signature;
    const struct span *key = dkim_get_user_context(handle);
    return key_rewrite(*key, (char *)out, size) ? DKIM_CBSTAT_CONTINUE : DKIM_CBSTAT_NOTFOUND;
}

/*
 * The library takes any tag that ends in "b" for b=, overlooks "b =", takes bH= for bh=, wants bh=
 * padded, and cuts a long h= short. It refuses UTF-8 by itself.
 */
static bool is_misread(struct span signature)
{
    for (struct span rest = signature; rest.len;) {
        struct span tag = span_cut(&rest, ';');
        struct span written = span_cut(&tag, '='), name = span_trim(written);
        if (span_is(name, "b") != (span_at(written, written.len - 1) == 'b') || span_is(name, "bH"))
            return true;
    }
    return !span_ends_nocase(tags_value(signature, "bh", ""), "=") ||
           tags_value(signature, "h", "").len >= DKIM_MAXHEADER;
}

/* The times were checked at the message's arrival, so the library's test by the clock is undone. */
static bool allow_any_time(struct span signature)
{
    uint64_t drift = (uint64_t)time(NULL);
    span_to_number(tags_value(signature, "t", ""), INT64_MAX, &drift); /* It must not exceed t=. */
    return dkim_options(library, DKIM_OP_SETOPT, DKIM_OPTS_CLOCKDRIFT, &drift, sizeof drift) ==
           DKIM_STAT_OK;
}

/* Stored mail has lost the CR of its folds. The library would drop the other control bytes. */
static DKIM_STAT add_field(DKIM *handle, struct span name, struct span value)
{
    struct buffer text = {0};
    buffer_printf(&text, "%.*s:", SPAN_ARGS(name));
    for (size_t i = 0; i < value.len; i++) {
        char byte = value.ptr[i];
        text.failed |= byte == '\0' || byte == '\v' || byte == '\f' ||
                       (byte == '\r' && span_at(value, i + 1) != '\n');
        if (byte == '\n' && span_at(value, i - 1) != '\r')
            buffer_add_byte(&text, '\r');
        buffer_add_byte(&text, byte);
    }
    DKIM_STAT status = text.failed ? DKIM_STAT_INTERNAL
                                   : dkim_header(handle, (u_char *)buffer_text(&text), text.len);
    buffer_free(&text);
    return status;
}

/* The library stops counting the body at l=. A second signature without l= counts all of it. */
static bool add_counting_signature(DKIM *handle, struct span signature)
{
    struct buffer tags = {0};
    buffer_printf(&tags, "v=1; a=rsa-sha256; d=a.invalid; s=s; h=from; bh=AAAA; b=AAAA; c=%.*s",
                  SPAN_ARGS(tags_value(signature, "c", "simple")));
    bool ok = !tags.failed &&
              add_field(handle, span_of(DKIM_SIGNHEADER), buffer_span(&tags)) == DKIM_STAT_OK;
    buffer_free(&tags);
    return ok;
}

/* Adds the signature's own field first, and then those that it names. */
static bool add_header(DKIM *handle, struct span fields, size_t signature_index)
{
    struct packed_field own = fields_at(fields, signature_index), field;
    struct span names = tags_value(own.value, "h", "");
    bool ok = add_field(handle, own.name, own.value) == DKIM_STAT_OK &&
              (!tags_find(own.value, "l", &(struct span){0}) ||
               add_counting_signature(handle, own.value));
    size_t other_signatures = 0;
    for (size_t i = 0; ok && fields_take(&fields, &field); i++) {
        if (i == signature_index || !tags_list_count(names, field.name))
            continue;
        DKIM_STAT status = add_field(handle, field.name, field.value);
        bool is_signature = span_is_nocase(field.name, DKIM_SIGNHEADER);
        other_signatures += is_signature;
        ok = status == DKIM_STAT_OK || (is_signature && status == DKIM_STAT_SYNTAX);
    }
    /*
     * The library overruns an array if h= names every field and one more, so it gets a field that
     * no h= can name. If h= names more signatures than there are others, it hashes the own one.
     */
    return ok && add_field(handle, span_of("Never signed"), span_of("")) == DKIM_STAT_OK &&
           tags_list_count(names, span_of(DKIM_SIGNHEADER)) <= other_signatures;
}

static bool is_cr(int byte)
{
    return byte == '\r';
}

/* The library drops a line of CRs, and any bare CR in the relaxed form. A forger could add those.
 */
static bool add_body(DKIM *handle, DKIM_SIGINFO *signature, struct span body)
{
    dkim_canon_t header_form = DKIM_CANON_SIMPLE, body_form = DKIM_CANON_SIMPLE;
    dkim_sig_getcanons(signature, &header_form, &body_form);
    while (body.len) {
        struct span line = span_cut(&body, '\n');
        line.len -= span_ends_nocase(line, "\r");
        bool loses_cr = body_form == DKIM_CANON_RELAXED
                            ? span_has(line, '\r')
                            : line.len && span_count(line, is_cr) == line.len;
        if (loses_cr || line.len > LINE_MAX_BYTES ||
            (line.len && dkim_body(handle, (u_char *)line.ptr, line.len) != DKIM_STAT_OK) ||
            dkim_body(handle, (u_char *)"\r\n", 2) != DKIM_STAT_OK)
            return false;
    }
    return true;
}

/* If l= left a part of the body out, anyone could append text and the hash would still match. */
static bool covers_whole_body(DKIM *handle, DKIM_SIGINFO **signatures)
{
    ssize_t signed_len = 0, len = 0;
    dkim_sig_getcanonlen(handle, signatures[0], NULL, NULL, &signed_len);
    if (!dkim_sig_gettagvalue(signatures[0], false, (u_char *)"l"))
        return true;
    return dkim_sig_getcanonlen(handle, signatures[1], NULL, &len, NULL) == DKIM_STAT_OK &&
           len == signed_len;
}

/* Any other error may be the library's own. It also reports a lack of memory as one of these. */
static enum verdict verdict_on_error(DKIM_SIGINFO *signature)
{
    switch (dkim_sig_geterror(signature)) {
    case DKIM_SIGERROR_BADSIG:
    case DKIM_SIGERROR_KEYDECODE:
    case DKIM_SIGERROR_KEYREVOKED:
    case DKIM_SIGERROR_KEYTOOSMALL:
    case DKIM_SIGERROR_DNSSYNTAX:
    case DKIM_SIGERROR_INVALID_HC:
    case DKIM_SIGERROR_INVALID_BC:
    case DKIM_SIGERROR_INVALID_L:
    case DKIM_SIGERROR_TOOLARGE_L:
        return errno == ENOMEM ? VERDICT_TEMPERROR : VERDICT_FAIL;
    default:
        return VERDICT_TEMPERROR;
    }
}

static enum verdict verify(DKIM *handle, struct span body)
{
    DKIM_SIGINFO **signatures = NULL;
    int count = 0;
    if (dkim_eoh(handle) != DKIM_STAT_OK ||
        dkim_getsiglist(handle, &signatures, &count) != DKIM_STAT_OK)
        return VERDICT_TEMPERROR;
    for (int i = 1; i < count; i++)
        dkim_sig_ignore(signatures[i]);
    /* The header comes first, so that the body of a forged message is never read. */
    DKIM_SIGINFO *own = signatures[0];
    if (dkim_sig_process(handle, own) != DKIM_STAT_OK ||
        dkim_sig_geterror(own) != DKIM_SIGERROR_UNKNOWN || !add_body(handle, own, body))
        return verdict_on_error(own);
    if (dkim_eom(handle, NULL) != DKIM_STAT_OK || dkim_sig_geterror(own) != DKIM_SIGERROR_OK)
        return verdict_on_error(own);
    return DKIM_SIG_CHECK(own) && covers_whole_body(handle, signatures) ? VERDICT_PASS
                                                                        : VERDICT_FAIL;
}

enum verdict dkim_job_verify(struct span fields, size_t signature_index, struct span key,
                             struct span body)
{
    struct span signature = fields_at(fields, signature_index).value;
    if (is_misread(signature) || !allow_any_time(signature))
        return VERDICT_TEMPERROR;
    errno = 0;
    DKIM *handle = dkim_verify(library, (const u_char *)"", NULL, &(DKIM_STAT){0});
    if (!handle)
        return VERDICT_TEMPERROR;
    dkim_set_user_context(handle, &key);
    enum verdict verdict =
        add_header(handle, fields, signature_index) ? verify(handle, body) : VERDICT_TEMPERROR;
    dkim_free(handle);
    return verdict;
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

/* A false signature under a toy key does OpenSSL's slow first-time work, so that no job has to. */
static bool fails_trial(const char *algorithm, const char *key)
{
    struct buffer tags = {0}, fields = {0};
    buffer_printf(&tags, "v=1; a=%s-sha256; d=a.invalid; s=s; h=from; bh=AA==; b=AAAA", algorithm);
    fields_pack(&fields, (struct packed_field){span_of(DKIM_SIGNHEADER), buffer_span(&tags)});
    fields_pack(&fields, (struct packed_field){span_of("From"), span_of("a@a.invalid")});
    enum verdict verdict = dkim_job_verify(buffer_span(&fields), 0, span_of(key), span_of(""));
    buffer_free(&tags);
    buffer_free(&fields);
    return verdict == VERDICT_FAIL;
}

static bool prepare(struct error *error)
{
    /* Without BADSIGHANDLES, the library gives up on a From that it cannot parse. */
    unsigned flags = DKIM_LIBFLAGS_DELAYSIGPROC | DKIM_LIBFLAGS_BADSIGHANDLES;
    library = dkim_init(NULL, NULL);
    bool ok = library && dkim_set_key_lookup(library, supply_key) == DKIM_STAT_OK &&
              dkim_options(library, DKIM_OP_SETOPT, DKIM_OPTS_FLAGS, &flags, sizeof flags) ==
                  DKIM_STAT_OK &&
              fails_trial("rsa", "p=MAYCAQ8CAQM=") &&
              fails_trial("ed25519", "p=Kt2+yU9ttFl42HxrUrLdvMiZ3uIeNupiqNB3+dxxWkY=");
    return ok || error_set(error, "libopendkim cannot test an RSA or Ed25519 signature");
}

const struct helper_job *const helper_jobs[] = {
    &(const struct helper_job){.name = DKIM_JOB, .prepare = prepare, .run = run},
    NULL,
};
