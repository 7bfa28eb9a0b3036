/*
 * Says under which names a `_for-sale` record can stand (RFC 10023, section 2.6). Names are as
 * host_parse gives them. Nothing here can fail.
 */
#ifndef NAMES_PLACEMENT_H
#define NAMES_PLACEMENT_H

#include <stdbool.h>

#define FOR_SALE_PREFIX "_for-sale."

/* True under .arpa and the special-use names that public DNS does not serve. */
bool name_is_special(const char *name);

/* False if the name is special, or too long to take the prefix. */
bool name_can_be_listed(const char *name);

#endif
