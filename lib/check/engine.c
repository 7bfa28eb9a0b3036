#include "check/engine.h"

#include <stdlib.h>
#include <unistd.h>

#include "attachment/attachments.h"
#include "dns/resolver.h"
#include "lookalike/brands.h"
#include "names/host.h"
#include "sandbox/sandbox.h"
#include "settings/settings.h"

static bool load_brands(struct engine *engine, struct error *error)
{
    engine->brands = brands_new(engine->suffixes);
    if (!engine->brands)
        return error_set(error, "out of memory");
    for (const struct list_item *item = engine->settings->protected_domains.first; item;
         item = item->next) {
        if (brands_add(engine->brands, item->domain, error))
            continue;
        if (item->file)
            error_prefix(error, "%s:%u", item->file, item->line);
        return settings_blame(engine->settings, "protected_domains", error);
    }
    for (const struct list_item *item = engine->settings->lookalike_exceptions.first; item;
         item = item->next)
        if (!brands_add_exception(engine->brands, item->domain))
            return error_set(error, "out of memory");
    return true;
}

static bool load(struct engine *engine, enum engine_mode mode, const struct engine *previous,
                 struct error *error)
{
    char own_name[HOST_SIZE + 1] = "";
    if (gethostname(own_name, HOST_SIZE) != 0 ||
        host_parse(span_of(own_name), engine->hostname) != HOST_NAME)
        span_copy(span_of("localhost"), engine->hostname, sizeof engine->hostname);

    engine->suffixes = suffix_list_load(engine->settings->public_suffix_list, error);
    if (!engine->suffixes)
        return settings_blame(engine->settings, "public_suffix_list", error);
    if (!load_brands(engine, error))
        return false;
    engine->sandbox = sandbox_open(previous ? previous->sandbox : NULL);
    if (!engine->sandbox)
        return error_set(error, "out of memory");
    if (!attachment_readers_test(engine->sandbox, engine->settings->read_attachments, error))
        return settings_blame(engine->settings, "read_attachments", error);
    if (mode != ENGINE_WITH_DNS)
        return true;
    engine->resolver =
        dns_resolver_open(&engine->settings->dns, previous ? previous->resolver : NULL, error);
    return engine->resolver != NULL;
}

struct engine *engine_new(struct settings *settings, enum engine_mode mode,
                          const struct engine *previous, struct error *error)
{
    struct engine *engine = settings ? calloc(1, sizeof *engine) : NULL;
    if (!engine) {
        if (settings)
            error_set(error, "out of memory");
        settings_free(settings);
        return NULL;
    }
    engine->holders = 1;
    engine->mode = mode;
    engine->settings = settings;
    if (load(engine, mode, previous, error))
        return engine;
    engine_release(engine);
    return NULL;
}

struct engine *engine_hold(struct engine *engine)
{
    engine->holders++;
    return engine;
}

void engine_release(struct engine *engine)
{
    if (!engine || --engine->holders > 0)
        return;
    dns_resolver_close(engine->resolver);
    sandbox_close(engine->sandbox);
    brands_free(engine->brands);
    if (engine->suffixes)
        suffix_list_free(engine->suffixes);
    settings_free(engine->settings);
    free(engine);
}
