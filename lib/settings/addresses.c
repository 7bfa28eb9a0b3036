#include "settings/addresses.h"

#include <stdio.h>
#include <stdlib.h>
#include <unicase.h>

bool address_key(struct span local, const char *domain, char key[ADDRESS_SIZE])
{
    uint8_t room[LOCAL_PART_MAX], *folded = NULL;
    size_t len = sizeof room;
    if (local.len <= LOCAL_PART_MAX)
        folded = u8_casefold((const uint8_t *)local.ptr, local.len, NULL, UNINORM_NFC, room, &len);
    bool fits = folded && len <= sizeof room && !memchr(folded, '\0', len);
    if (fits)
        snprintf(key, ADDRESS_SIZE, "%.*s@%s", (int)len, (const char *)folded, domain);
    if (folded != room)
        free(folded);
    return fits;
}

static const struct list_item *find_exactly(const struct list *list, struct span local,
                                            const char *domain)
{
    char key[ADDRESS_SIZE];
    return address_key(local, domain, key) ? table_find(&list->domains, span_of(key)) : NULL;
}

const struct list_item *address_find(const struct list *list, struct span local, const char *domain)
{
    if (!list->first)
        return NULL;
    const struct list_item *item = find_exactly(list, local, domain);
    if (!item && span_has(local, '+'))
        item = find_exactly(list, span_cut(&local, '+'), domain);
    for (; !item && domain; domain = host_parent(domain))
        item = table_find(&list->domains, span_of(domain));
    return item;
}
