/*
 * The rules that a signature and its key record must meet before any hashing is worthwhile (RFC
 * 6376, 6.1.1 and 6.1.2; RFC 8301; RFC 8616). Text that cannot be parsed breaks the rules, and is
 * no error.
 */
#ifndef DKIM_RULES_H
#define DKIM_RULES_H

#include <time.h>

#include "base/span.h"
#include "dkim/verdict.h"

/*
 * Both arguments are tag lists. Returns VERDICT_PASS if they meet the rules, VERDICT_FAIL if they
 * do not, and VERDICT_TEMPERROR when out of memory. Expiry is judged at `arrival`.
 */
enum verdict rules_check(struct span signature, struct span key, time_t arrival, time_t now);

/* True if the TXT record is a DKIM key, of the type that the signature's algorithm needs. */
bool rules_key_fits(struct span signature, struct span key);

/* True if the key record is well-formed, and says that its domain is only trying DKIM out. */
bool rules_key_is_testing(struct span key);

#endif
