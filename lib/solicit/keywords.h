/*
 * Collects a message's solicitation class keywords (RFC 3865), and looks each one up as soon as it
 * is found. A lookup that fails sets the item's `failed`, and too many keywords set `limits`. Start
 * from {0} with the first four members set, and do not move the struct once it is in use.
 */
#ifndef SOLICIT_KEYWORDS_H
#define SOLICIT_KEYWORDS_H

#include "base/arena.h"
#include "base/table.h"
#include "dns/resolver.h"
#include "names/suffix.h"

enum { MAX_KEYWORDS = 8 };

struct solicitation {
    const char *keyword;
    const char *uri; /* NULL if none was found */
    bool failed;     /* DNS could not tell */
    bool asked;
    struct dns_lookup *lookup;
};

struct keywords {
    struct arena *arena;
    const struct table *ignored_domains;
    const struct suffix_list *suffixes;
    struct dns_resolver *resolver; /* NULL without DNS */
    struct dns_share share;
    struct solicitation items[MAX_KEYWORDS];
    size_t count;
    unsigned limits;
};

/* Adds the keywords of a comma-separated list, skipping those that are invalid or repeated. */
void keywords_add(struct keywords *keywords, struct span list);

/* Takes any header field, and adds the keywords in it if it is of a kind that has some. */
void keywords_field(struct keywords *keywords, struct span name, struct span value);

size_t keywords_unanswered(const struct keywords *keywords);

/* Waits for the answers and fills in `uri` and `failed`. */
void keywords_finish(struct keywords *keywords, int64_t deadline);

void keywords_free(struct keywords *keywords);

#endif
