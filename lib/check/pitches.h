/*
 * Flags the listings that a message pitches, those that resemble a recipient's domain, and those
 * whose sales contact it gives. The weighing itself is in lib/pitch.
 */
#ifndef CHECK_PITCHES_H
#define CHECK_PITCHES_H

#include "check/engine.h"
#include "check/result.h"
#include "extract/excerpt.h"

/*
 * Sets `pitch`, `targeted` and `self-promo` and the reasons on the result's listings, whose roles
 * and other flags must be set already. What kept it from telling is added to the result's limits.
 */
void pitches_flag(struct result *result, const struct excerpt *excerpt,
                  const struct findings *findings, const struct engine *engine);

#endif
