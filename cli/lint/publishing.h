/*
 * The rules of RFC 10023 that only a publisher can act on: where a record stands, its TTL, and what
 * its text should avoid. The grammar, which the filter checks too, is in record/record.h.
 */
#ifndef CLI_LINT_PUBLISHING_H
#define CLI_LINT_PUBLISHING_H

#include "cli/lint/drafts.h"
#include "record/record.h"

/* False for a zone's other TXT records, such as SPF: neither name nor text mentions a sale. */
bool publishing_concerns(const struct drafts *drafts, const struct draft *draft);

/*
 * Prints a line for each rule that the draft breaks, and returns false if one of them is a fault.
 * `pairs` remembers the tag-value pairs of the earlier drafts.
 */
bool publishing_check(struct drafts *drafts, const struct draft *draft, const struct record *record,
                      struct table *pairs);

#endif
