/*
 * Matches mail addresses with a list of addresses and domains. Letter case does not count, and an
 * address also stands for its +extensions. Thread-safe.
 */
#ifndef SETTINGS_ADDRESSES_H
#define SETTINGS_ADDRESSES_H

#include "names/host.h"
#include "settings/settings.h"

enum { LOCAL_PART_MAX = 256, ADDRESS_SIZE = LOCAL_PART_MAX + 1 + HOST_SIZE };

/* Writes the address as lists keep it. `domain` is as host_parse gives it. False if too long. */
bool address_key(struct span local, const char *domain, char key[ADDRESS_SIZE]);

/* The closest item: the address, the same without its extension, its domain or one above. */
const struct list_item *address_find(const struct list *list, struct span local,
                                     const char *domain);

#endif
