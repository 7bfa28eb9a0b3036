#include "check/engine.h"

#include <stdlib.h>
#include <unistd.h>

#include "attachment/attachments.h"
#include "dns/resolver.h"
#include "lists/domain_list.h"
#include "lookalike/brands.h"
#include "names/host.h"
#include "names/placement.h"
#include "sandbox/sandbox.h"
#include "settings/settings.h"

static void add_place(struct error *error, const struct list_item *item)
{
    if (item->file)
        error_prefix(error, "%s:%u", item->file, item->line);
}

/* True under the names that sites use inside. */
static bool is_internal(const char *name)
{
    static const char *const tops[] = {"corp", "home", "intranet", "lan", "localdomain", "private"};
    for (size_t i = 0; i < COUNT_OF(tops); i++)
        if (host_is_within(name, tops[i]))
            return true;
    return name_is_special(name);
}

/* A mistyped suffix and a relative path both pass for a domain. */
static void review_names(const struct engine *engine, const char *key, const struct list *list)
{
    for (const struct list_item *item = list->first; item; item = item->next) {
        const char *name = item->domain;
        struct error warning;
        if (!item->file && list_is_file(name))
            error_set(&warning,
                      "\"%s\" is taken for a domain; to read that file, give its path from /",
                      name);
        else if (!suffix_is_known(engine->suffixes, name) && !is_internal(name))
            error_set(&warning,
                      "\"%s\" is taken for a domain, but ends in no known suffix; correct it%s",
                      name, item->file ? "" : ", or give a file's path from /");
        else
            continue;
        add_place(&warning, item);
        settings_warn(engine->settings, key, warning);
    }
}

static bool review_brands(const struct engine *engine, const char *key, const struct list *list,
                          struct error *error)
{
    for (const struct list_item *item = list->first; item; item = item->next) {
        if (!brands_can_add(engine->suffixes, item->domain, error)) {
            add_place(error, item);
            return settings_blame(engine->settings, key, error);
        }
    }
    review_names(engine, key, list);
    return true;
}

static void warn_of_doubtful_tenants(const struct engine *engine)
{
    for (const struct list_item *item = engine->settings->protected_domains.first; item;
         item = item->next) {
        if (!brands_doubt_tenant(engine->brands, item->domain))
            continue;
        struct error warning;
        error_set(&warning,
                  "\"%s\" is taken for a tenant, and protects only itself; add %s if that is yours",
                  item->domain, suffix_registrable(engine->suffixes, item->domain));
        add_place(&warning, item);
        settings_warn(engine->settings, "protected_domains", warning);
    }
}

static bool load_brands(struct engine *engine, struct error *error)
{
    const struct settings *settings = engine->settings;
    review_names(engine, "ignore_domains", &settings->ignore_domains);
    review_names(engine, "lookalike_exceptions", &settings->lookalike_exceptions);
    if (!review_brands(engine, "protected_domains", &settings->protected_domains, error))
        return false;
    engine->brands = brands_new(engine->suffixes);
    bool ok = engine->brands != NULL;
    for (const struct list_item *item = settings->protected_domains.first; ok && item;
         item = item->next)
        ok = brands_add(engine->brands, item->domain, error);
    if (!ok || !brands_finish(engine->brands))
        return error_set(error, "out of memory");
    brands_set_exceptions(engine->brands, &settings->lookalike_exceptions.domains);
    warn_of_doubtful_tenants(engine);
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
    suffix_list_free(engine->suffixes);
    settings_free(engine->settings);
    free(engine);
}
