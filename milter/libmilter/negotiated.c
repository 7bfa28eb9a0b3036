#include "milter/libmilter/negotiated.h"

#include <stdatomic.h>

#include "base/table.h"

/* The connections without the option, by the address of libmilter's context. */
static atomic_uintptr_t exceptions[4096];

static atomic_uintptr_t *slot_for(uintptr_t address)
{
    return &exceptions[table_hash(span_make(&address, sizeof address)) % COUNT_OF(exceptions)];
}

void negotiated_save(const struct mta *mta)
{
    uintptr_t address = (uintptr_t)mta->context;
    atomic_uintptr_t *slot = slot_for(address);
    /* An earlier connection may have had its context at the same address. */
    if (mta->keeps_leading_space)
        atomic_compare_exchange_strong(slot, &address, 0);
    else
        atomic_store(slot, address);
}

struct mta negotiated_restore(struct smfi_str *context)
{
    uintptr_t address = (uintptr_t)context;
    return (struct mta){context, .keeps_leading_space = atomic_load(slot_for(address)) != address};
}
