#include "milter/libmilter/mta.h"

#include <assert.h>
#include <libmilter/mfapi.h>
#include <stddef.h>

const char *mta_macro(const struct mta *mta, const char *name)
{
    const char *value = smfi_getsymval(mta->context, (char *)name);
    return value && *value ? value : NULL;
}

bool mta_prepend_field(const struct mta *mta, const char *name, const char *value)
{
    assert(value[0] == ' ');
    if (!mta->keeps_leading_space)
        value++;
    return smfi_insheader(mta->context, 0, (char *)name, (char *)value) == MI_SUCCESS;
}

bool mta_delete_field(const struct mta *mta, const char *name, int number)
{
    return smfi_chgheader(mta->context, (char *)name, number, NULL) == MI_SUCCESS;
}
