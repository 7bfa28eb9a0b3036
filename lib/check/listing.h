/*
 * Reads what a listing's own name and records say, whichever message or lookup names it. Only an
 * allocation can fail.
 */
#ifndef CHECK_LISTING_H
#define CHECK_LISTING_H

#include "check/engine.h"
#include "check/result.h"
#include "dns/answer.h"

bool answer_is_listing(const struct dns_answer *answer);

/*
 * Fills in all but the roles, the DKIM result and the flags that depend on a message. The listing
 * points into `name`, the answer and the brands. False when out of memory: details are then
 * missing. `room` is as for offer_read.
 */
bool listing_read(struct listing *listing, const char *name, const struct dns_answer *answer,
                  size_t room, const struct engine *engine, const struct brands *brands,
                  struct arena *arena);

#endif
