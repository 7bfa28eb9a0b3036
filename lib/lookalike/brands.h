/*
 * Holds the protected domains, and tells whether a name is one of them or imitates one
 * (docs/lookalikes.md). Matching is thread-safe once all are added. When memory runs out the answer
 * is BRAND_NO_MEMORY, never BRAND_NONE.
 */
#ifndef LOOKALIKE_BRANDS_H
#define LOOKALIKE_BRANDS_H

#include "base/error.h"
#include "names/suffix.h"

struct brands;

struct brand_match {
    enum { BRAND_NONE, BRAND_OWN, BRAND_LOOKALIKE, BRAND_NO_MEMORY } relation;
    const char *brand; /* the protected domain; lives as long as the brands */
    const char *kind;  /* for a lookalike, how it imitates; a static string */
};

/* `suffixes` must outlive the brands. NULL when out of memory. */
struct brands *brands_new(const struct suffix_list *suffixes);

/* `domain` is as host_parse gives it, and is copied. A public suffix is refused. */
bool brands_add(struct brands *brands, const char *domain, struct error *error);

/* The result does not depend on the order in which the brands were added. */
struct brand_match brands_match(const struct brands *brands, const char *name);

void brands_free(struct brands *brands);

#endif
