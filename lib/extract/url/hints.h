/*
 * The words in a URL that say what a name without a scheme is doing there. After "redirect=" it is
 * the target, and after "/buy-domain/" it is the subject of the page. Without such a word, a name
 * in a URL is more likely a file's. Nothing here can fail.
 */
#ifndef EXTRACT_URL_HINTS_H
#define EXTRACT_URL_HINTS_H

#include "base/span.h"

/* A quick test that spares most parameters the search. False if no host can be found in this one.
 */
bool hint_may_hold_host(struct span parameter);

/* True if the value of a parameter with this key is where the link leads. */
bool hint_names_target(struct span key);

/* True if the next segment or value after this word may be a domain that the page is about. */
bool hint_names_domain(struct span word);

/* True if any later segment may be such a domain, as in "/auctions/details/123/example.com". */
bool hint_names_market(struct span word);

#endif
