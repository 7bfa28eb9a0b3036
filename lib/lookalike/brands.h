/*
 * Holds the protected domains, and tells whether a name is one of them or imitates one
 * (docs/audit.md). Matching is thread-safe after brands_finish. When memory runs out the answer
 * is BRAND_NO_MEMORY, never BRAND_NONE.
 */
#ifndef LOOKALIKE_BRANDS_H
#define LOOKALIKE_BRANDS_H

#include <stddef.h>

#include "base/table.h"
#include "names/suffix.h"

struct brands;

struct brand_match {
    enum { BRAND_NONE, BRAND_OWN, BRAND_LOOKALIKE, BRAND_NO_MEMORY } relation;
    const char *brand; /* the protected domain; lives as long as the brands */
    const char *kind;  /* for a lookalike, how it imitates; a static string */
    /* For a lookalike, the end of the name from the label that imitates; at least its domain. */
    const char *name;
    /* A short or ordinary word that stands alone in a subdomain. It counts only under a listing. */
    bool is_weak;
    size_t work; /* what the match cost, in units of one search for a typo */
};

/*
 * Nothing at or under a key of `exceptions` will be a lookalike. Both arguments must outlive the
 * brands. NULL when out of memory.
 */
struct brands *brands_new(const struct suffix_list *suffixes, const struct table *exceptions);

/* As brands_new, but all that is protected in `common` is in these too. It must outlive them. */
struct brands *brands_extend(const struct brands *common);

/*
 * Protects a domain, which is as host_parse gives it and is copied. A leading "www." is dropped.
 * False for a public suffix, and when out of memory.
 */
bool brands_add(struct brands *brands, const char *domain);

/*
 * Call it after the last brands_add. It tells a tenant, such as acme.zendesk.com, which protects
 * only itself, from a subdomain, such as shop.acme.com, which stands for its domain too. False when
 * out of memory.
 */
bool brands_finish(struct brands *brands);

/* True if only the spelling of this protected name made it a tenant, so that it may be none. */
bool brands_doubt_tenant(const struct brands *brands, const char *domain);

/* True if this very domain is protected, here or in the common brands. */
bool brands_have(const struct brands *brands, const char *domain);

/* The result does not depend on the order in which the brands were added. */
struct brand_match brands_match(const struct brands *brands, const char *name);

void brands_free(struct brands *brands);

#endif
