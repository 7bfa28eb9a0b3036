/*
 * Holds the protected domains, and tells whether a name is one of them or imitates one
 * (docs/audit.md). Matching is thread-safe once all are added. When memory runs out the answer
 * is BRAND_NO_MEMORY, never BRAND_NONE.
 */
#ifndef LOOKALIKE_BRANDS_H
#define LOOKALIKE_BRANDS_H

#include <stddef.h>

#include "base/error.h"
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

/* `suffixes` must outlive the brands. NULL when out of memory. */
struct brands *brands_new(const struct suffix_list *suffixes);

/*
 * Protects a domain, which is as host_parse gives it and is copied. A leading "www." is dropped. A
 * public suffix is refused.
 */
bool brands_add(struct brands *brands, const char *domain, struct error *error);

/* Nothing at or under this domain will be a lookalike. It is copied. False when out of memory. */
bool brands_add_exception(struct brands *brands, const char *domain);

/* The result does not depend on the order in which the brands were added. */
struct brand_match brands_match(const struct brands *brands, const char *name);

void brands_free(struct brands *brands);

#endif
