/*
 * Answers questions about the Public Suffix List: where a name's registrable domain starts, and
 * whether it ends in a real suffix. Names are as host_parse gives them. Only loading can fail. A
 * loaded list is thread-safe.
 */
#ifndef NAMES_SUFFIX_H
#define NAMES_SUFFIX_H

#include "base/error.h"

struct suffix_list;

/* Loads the system's list if `path` is NULL or empty. Returns NULL and sets `error` on failure. */
struct suffix_list *suffix_list_load(const char *path, struct error *error);
void suffix_list_free(struct suffix_list *list);

/*
 * Returns the registrable domain, as a pointer into `name`. A private suffix such as github.io
 * counts as its own registrable domain. Returns NULL for an ICANN suffix or a single label.
 */
const char *suffix_registrable(const struct suffix_list *list, const char *name);

/* True for a suffix of the list's private section, such as github.io. */
bool suffix_is_private(const struct suffix_list *list, const char *name);

/* True if the name ends in a listed suffix, or in `example` or `test`. */
bool suffix_is_known(const struct suffix_list *list, const char *name);

#endif
