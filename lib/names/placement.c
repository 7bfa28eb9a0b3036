#include "names/placement.h"

#include "names/host.h"

bool name_is_special(const char *name)
{
    static const char *const special[] = {"arpa",      "onion",    "alt",    "local",
                                          "localhost", "internal", "invalid"};
    const char *dot = strrchr(name, '.');
    struct span top = span_of(dot ? dot + 1 : name);
    for (size_t i = 0; i < COUNT_OF(special); i++)
        if (span_is(top, special[i]))
            return true;
    return false;
}

bool name_can_be_listed(const char *name)
{
    return strlen(FOR_SALE_PREFIX) + strlen(name) <= HOST_MAX && !name_is_special(name);
}
