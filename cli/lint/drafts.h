/*
 * The records that lint was given, gathered before any is judged, since one record's verdict can
 * depend on a later one. When memory runs out, `arena.failed` is set and records are missing.
 */
#ifndef CLI_LINT_DRAFTS_H
#define CLI_LINT_DRAFTS_H

#include "base/arena.h"
#include "base/table.h"

enum { TTL_UNKNOWN = -1 };

/* A TXT record that someone means to publish, or has published. */
struct draft {
    struct draft *next;
    struct span text; /* the input that it came from, on one line */
    const char *file; /* NULL for an argument */
    unsigned line;
    const char *owner;   /* in lower case, without a final dot; NULL if the input gave none */
    bool repeats_origin; /* the owner ended in the zone's origin before that was added to it */
    int64_t ttl;
    struct span rdata;
    const char *syntax_error; /* NULL if the RDATA could be read */
};

/* Start from {0}. */
struct drafts {
    struct draft *first, *last;
    struct table aliases; /* the names to which a CNAME leads from a `_for-sale` name */
    bool has_input;       /* there was more than comments, even if no TXT record */
    struct arena arena;
};

/* Adds a copy of the draft, with copies of all that it points to but `file`. */
void drafts_add(struct drafts *drafts, struct draft draft);

/* Adds a draft whose RDATA is `strings`, in any form that record/presentation.h reads. */
void drafts_add_typed(struct drafts *drafts, struct draft draft, struct span strings);

/* Notes a CNAME. It matters only if `owner` is a `_for-sale` name, or an earlier alias of one. */
void drafts_add_alias(struct drafts *drafts, const char *owner, const char *target);

/* Adds a copy of `key` to a set that lives in the arena. Returns false if it was there already. */
bool drafts_remember(struct drafts *drafts, struct table *set, struct span key);

/* True if the first label is `_for-sale`. */
bool owner_is_for_sale(const char *owner);

void drafts_free(struct drafts *drafts);

#endif
