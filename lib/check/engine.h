/*
 * The engine is what all checks share: the settings, the lists that they name, the resolver and the
 * sandbox. It never changes, so any thread may use it, and a reload makes a new one. It lives until
 * its last holder releases it. Making one fails on a bad list or when the resolver cannot start.
 */
#ifndef CHECK_ENGINE_H
#define CHECK_ENGINE_H

#include <stdatomic.h>

#include "base/error.h"

enum engine_mode {
    ENGINE_WITH_DNS,
    ENGINE_WITHOUT_DNS,
    ENGINE_ASSUMING_LISTED, /* without DNS, as if every domain had a record with no content */
};

struct engine {
    atomic_uint holders;
    enum engine_mode mode;
    struct settings *settings;
    struct suffix_list *suffixes;
    struct brands *brands;
    struct pitch_model *pitch_model; /* NULL for the one that is compiled in */
    struct dns_resolver *resolver;   /* NULL without DNS: every name then counts as skipped */
    struct sandbox *sandbox;         /* runs libopendkim and the readers of attachments */
    char hostname[256];
};

/*
 * Takes over `settings`, also on failure. Shares the resolver of `previous`, and so its cache, if
 * the DNS settings are the same. `previous` may be NULL. NULL settings give NULL and leave the
 * error alone, so the result of settings_load can be passed straight on.
 */
struct engine *engine_new(struct settings *settings, enum engine_mode mode,
                          const struct engine *previous, struct error *error);

struct customer;

/*
 * A customer's brands, which include protected_domains. If they had to be made, `*made` is set too,
 * and the caller frees it. NULL when out of memory.
 */
const struct brands *engine_brands_of(const struct engine *engine, const struct customer *customer,
                                      struct brands **made);

struct engine *engine_hold(struct engine *engine);
void engine_release(struct engine *engine);

#endif
