/*
 * Collects a message's DKIM signatures, and keeps what is needed to verify them. The caller says
 * which signatures it wants verified. The others cost no key lookup and never reach the sandbox.
 * A wanted signature that cannot be tested, for a limit or any failure, gets VERDICT_TEMPERROR.
 * Start from {.arena = ..., .resolver = ...}.
 */
#ifndef DKIM_SIGNATURES_H
#define DKIM_SIGNATURES_H

#include "base/arena.h"
#include "base/buffer.h"
#include "dkim/verifier.h"
#include "dns/resolver.h"

enum { MAX_SIGNATURES = 5 };

struct signature {
    const char *signer;   /* d=, as host_parse gives it */
    const char *key_name; /* NULL if s= is missing or makes no DNS name */
    size_t field_index;
    bool signs_signatures; /* h= names DKIM-Signature */
    bool is_wanted;        /* it still awaits its verdict */
    bool key_asked;
    struct dns_lookup *key;
    enum verdict verdict; /* VERDICT_NONE unless it was put to the test */
};

struct signatures {
    struct arena *arena;
    struct dns_resolver *resolver;
    struct dns_share share;
    struct signature items[MAX_SIGNATURES];
    size_t count;
    unsigned limits;

    struct buffer fields; /* packed as dkim/fields.h says */
    size_t field_count;
    size_t from_count;
    bool fields_lost;           /* a field was left out for a limit */
    bool signature_lost;        /* a DKIM-Signature field was left out */
    struct sandbox_input *body; /* NULL unless a signature is wanted */
};

/* Call for every header field. Returns the signature if the field is one that can be used. */
struct signature *signatures_field(struct signatures *signatures, struct span name,
                                   struct span value);

/* Call between the last field and the body, for each signature that may have to be verified. */
void signatures_want(struct signatures *signatures, struct signature *signature);

/* Frees the fields and the body unless a signature is still wanted. */
void signatures_release_unwanted(struct signatures *signatures);

void signatures_body(struct signatures *signatures, struct span chunk);

/* Starts the key lookup of a wanted signature, whose signer lies in the registrable `domain`. */
void signatures_ask_key(struct signatures *signatures, struct signature *signature,
                        const char *domain);

/*
 * Waits for the keys until `deadline`, and then gives each wanted signature its verdict, which
 * takes at most the time of one job in the sandbox. `arrival` is when the message was received.
 */
void signatures_finish(struct signatures *signatures, struct sandbox *sandbox, time_t arrival,
                       int64_t deadline);

void signatures_free(struct signatures *signatures);

#endif
