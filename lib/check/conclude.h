/* Turns a message's answers into its listings, counts and status. */
#ifndef CHECK_CONCLUDE_H
#define CHECK_CONCLUDE_H

#include "check/result.h"
#include "check/signers.h"
#include "pitch/excerpt.h"

/* The plan and the signers must have finished. `result->limits` is added to. */
void conclude(struct result *result, const struct plan *plan, const struct findings *findings,
              const struct signers *signers, const struct excerpt *excerpt);

#endif
