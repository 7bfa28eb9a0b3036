/*
 * Writes a result as header fields (docs/headers.md), in printable ASCII and folded with LF and
 * TAB. A lack of memory shows in the buffer's `failed`.
 */
#ifndef OUTPUT_HEADERS_H
#define OUTPUT_HEADERS_H

#include "check/result.h"
#include "settings/settings.h"

#define STATUS_HEADER "X-For-Sale-Status"
#define LISTING_HEADER "X-For-Sale"
#define CONTACT_HEADER "X-For-Sale-Contact"
#define LOOKALIKE_HEADER "X-For-Sale-Lookalike"
#define SOLICIT_HEADER "X-For-Sale-Solicit"

/* Postfix's header_checks put this in the place of "X-For-Sale" at a site with trusted relays. */
#define UNVERIFIED_HEADER "X-Unverified-For-Sale"

/* The status of a message that there was no memory to check. */
#define STATUS_WITHOUT_MEMORY "unknown; checked=0; found=0; failed=0; skipped=0; partial=\"memory\""

/* True for a name that only we may write, so that an incoming field with it must go. */
static inline bool header_is_ours(struct span name)
{
    return span_starts_nocase(name, LISTING_HEADER);
}

/* Adds all the fields, with LF after each line. */
void headers_add(struct buffer *out, const struct result *result);

#endif
