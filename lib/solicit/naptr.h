/*
 * Turns a solicitation class keyword into a DNS name, and that name's NAPTR records into the URI
 * that explains the keyword (RFC 4095). Records that are malformed or unsafe give no URI.
 */
#ifndef SOLICIT_NAPTR_H
#define SOLICIT_NAPTR_H

#include "dns/answer.h"
#include "names/host.h"

/* A valid keyword is a letter, then letters, digits and ".-_:", and fits into a DNS name. */
bool keyword_is_valid(struct span keyword);

/* Writes a valid keyword's labels in reverse order. Returns false if they make no DNS name. */
bool keyword_to_name(struct span keyword, char name[HOST_SIZE]);

/* Adds the URI of the best no-solicit record, if there is one and it is safe. */
void naptr_add_uri(struct buffer *out, const struct dns_answer *answer);

#endif
