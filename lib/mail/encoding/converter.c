#include "mail/encoding/converter.h"

#include <errno.h>
#include <stdatomic.h>

#include "base/table.h"

/*
 * PIN_SLOTS is enough to keep every common charset loaded. A rare charset must be loaded from disk
 * each time, so opening it is charged to the message as LOADING_COST ordinary opens.
 */
enum { PIN_SLOTS = 64, LOADING_COST = 40 };

/* The work (mail/quota.h) of opening a charset that is loaded. */
enum { OPENING_WORK = 2500 };

static bool is_open(iconv_t converter)
{
    return (intptr_t)converter != -1;
}

/*
 * glibc unloads a charset's module soon after its last use, and loading it takes longer than a
 * whole message does. One converter that is never closed keeps it loaded.
 */
static void pin(const char *name)
{
    static struct {
        _Atomic uint64_t name_hash;
        iconv_t volatile converter;
    } pins[PIN_SLOTS];
    uint64_t hash = table_hash(span_of(name)) | 1;
    for (size_t i = 0; i < PIN_SLOTS; i++) {
        uint64_t found = atomic_load(&pins[i].name_hash);
        if (found == 0 && atomic_compare_exchange_strong(&pins[i].name_hash, &found, hash)) {
            pins[i].converter = iconv_open("UTF-8", name);
            return;
        }
        if (found == hash)
            return;
    }
}

iconv_t converter_open(const struct charset *charset, struct quota *quota)
{
    if (++quota->converters > MAX_CONVERTERS) {
        *quota->limits |= LIMIT_PARTS;
        return NULL;
    }
    quota_spend(quota,
                (size_t)OPENING_WORK * (charset->family == CHARSET_OTHER ? LOADING_COST : 1));
    iconv_t converter = iconv_open("UTF-8", charset->name);
    if (!is_open(converter)) {
        *quota->limits |= errno == EINVAL ? 0 : LIMIT_MEMORY;
        return NULL;
    }
    if (charset->family == CHARSET_OTHER)
        quota->converters += LOADING_COST;
    else
        pin(charset->name);
    return converter;
}
