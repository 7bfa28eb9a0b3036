/*
 * Gives one DKIM signature its verdict. The key record is chosen and the rules are checked here;
 * the hashes and the cryptography are tested in the sandbox (lib/dkim/helper). Whatever keeps a
 * signature from being tested, such as a helper that crashes, gives VERDICT_TEMPERROR.
 */
#ifndef DKIM_VERIFIER_H
#define DKIM_VERIFIER_H

#include <time.h>

#include "dkim/verdict.h"
#include "dns/answer.h"
#include "sandbox/sandbox.h"

extern const struct sandbox_kind dkim_kind;

struct signed_message {
    struct sandbox *sandbox;
    struct span fields; /* packed as dkim/fields.h says */
    struct sandbox_input *body;
    time_t arrival;
    int64_t deadline; /* for the jobs of all its signatures */
};

/* `index` is the signature's place among the fields, and `keys` the answer to its key lookup. */
enum verdict verifier_run(const struct signed_message *message, size_t index,
                          const struct dns_answer *keys);

#endif
