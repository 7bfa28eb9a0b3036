#include "names/placement.h"

#include "base/word_list.h"
#include "names/host.h"

bool name_is_special(const char *name)
{
    const char *dot = strrchr(name, '.');
    return word_list_has(" arpa onion alt local localhost internal invalid ",
                         span_of(dot ? dot + 1 : name));
}

bool name_can_be_listed(const char *name)
{
    return strlen(FOR_SALE_PREFIX) + strlen(name) <= HOST_MAX && !name_is_special(name);
}
