/*
 * Decides which DKIM signatures are worth verifying. A signature is verified only if its
 * registrable domain holds a listed sender or signer, or if it can prove an author in
 * allow_senders and anything in the message is listed. One that cannot be tested gets
 * VERDICT_TEMPERROR. Start from {0} with `signatures`, `plan` and `findings` set.
 */
#ifndef CHECK_SIGNERS_H
#define CHECK_SIGNERS_H

#include "check/plan.h"
#include "dkim/signatures.h"
#include "names/host.h"

/* The From address. */
struct author {
    size_t count;
    const struct list_item *item; /* its entry in allow_senders, unless there are several */
    char domain[HOST_SIZE];
};

struct signers {
    struct signatures signatures;
    struct plan *plan;
    struct findings *findings;
    struct found_host *hosts[MAX_SIGNATURES]; /* NULL where the signer is no registrable name */
    struct author author;
    bool is_rebuilt; /* these are not the bytes that were sent, so a failure proves nothing */
};

void signers_field(struct signers *signers, struct span name, struct span value);

/* Call once the plan holds every sender. */
void signers_end_fields(struct signers *signers);

/* Gives up the signatures of signers now known to be unlisted, and asks for listed ones' keys. */
void signers_review(struct signers *signers);

/* Counts the signatures that still wait for DNS. */
size_t signers_unanswered(const struct signers *signers);

/* Verifies the signatures. The signer of each one that passes gets ROLE_DKIM. */
void signers_finish(struct signers *signers, time_t arrival, int64_t deadline);

/*
 * The best verdict among the signatures within this registrable domain (relaxed alignment), or with
 * NULL among those that can prove the allowed author.
 */
enum verdict signers_verdict(const struct signers *signers, const char *domain);

#endif
