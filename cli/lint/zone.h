/*
 * Reads the entries of a zone file (RFC 1035, section 5.1), which is also what dig prints. It takes
 * one entry at a time, so that zone lines can be mixed with other input. Records other than TXT and
 * CNAME are passed over unchecked. A TXT record that cannot be read becomes a draft with an error.
 */
#ifndef CLI_LINT_ZONE_H
#define CLI_LINT_ZONE_H

#include "base/buffer.h"
#include "cli/lint/drafts.h"

/* What an entry inherits from those before it. Start from {.ttl = TTL_UNKNOWN}. */
struct zone {
    struct buffer origin; /* empty if it is not known */
    struct buffer owner;  /* empty before the first entry */
    bool repeats_origin;  /* as in struct draft, for that owner */
    int64_t ttl;
    bool has_default_ttl; /* $TTL has been given, so a record's own TTL is not inherited */
    bool has_entries;
};

/*
 * If `rest` starts with an entry or a directive, reads it and takes its lines off. `place` has the
 * file and the number of the first line. Returns how many lines were taken, which is 0 otherwise.
 */
unsigned zone_take_entry(struct zone *zone, struct span *rest, struct draft place,
                         struct drafts *drafts);

/* Replaces `name` with a name in the form of a draft's owner. `origin` completes a relative one. */
void zone_read_name(struct buffer *name, struct span text, struct span origin);

void zone_free(struct zone *zone);

#endif
