/*
 * Turns a message's answers into its listings, counts and status. This is the one place that
 * decides a message's status: "no" only if everything was read and answered. A failed allocation
 * becomes LIMIT_MEMORY.
 */
#ifndef CHECK_CONCLUDE_H
#define CHECK_CONCLUDE_H

#include "check/recipients.h"
#include "check/result.h"
#include "check/signers.h"
#include "extract/excerpt.h"

/* The signers and their plan must have finished. The limits already in the result are kept. */
void conclude(struct result *result, const struct signers *signers, const struct excerpt *excerpt,
              struct recipients *recipients);

#endif
