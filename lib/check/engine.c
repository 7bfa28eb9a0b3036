#include "check/engine.h"

#include <stdlib.h>
#include <unistd.h>

#include "attachment/attachments.h"
#include "base/word_list.h"
#include "dns/resolver.h"
#include "lists/domain_list.h"
#include "lookalike/brands.h"
#include "names/host.h"
#include "names/placement.h"
#include "pitch/model.h"
#include "sandbox/sandbox.h"
#include "settings/settings.h"

/* Fewer brands are indexed for each message, which costs microseconds and saves the memory. */
enum { MANY_BRANDS = 8 };

static void add_place(struct error *error, const struct list_item *item)
{
    if (item->file)
        error_prefix(error, "%s:%u", item->file, item->line);
}

static void warn(const struct engine *engine, const char *key, const struct list_item *item,
                 const char *doubt)
{
    struct error warning;
    error_set(&warning, "\"%s\" %s", item->domain, doubt);
    add_place(&warning, item);
    settings_warn(engine->settings, key, warning);
}

/* True under the names that sites use inside. */
static bool is_internal(const char *name)
{
    const char *dot = strrchr(name, '.');
    return name_is_special(name) || word_list_has(" corp home intranet lan localdomain private ",
                                                  span_of(dot ? dot + 1 : name));
}

/* A mistyped suffix and a relative path both pass for a domain. */
static void review_names(const struct engine *engine, const char *key, const struct list *list)
{
    for (const struct list_item *item = list->first; item; item = item->next) {
        const char *at = strrchr(item->domain, '@'), *name = at ? at + 1 : item->domain;
        if (!item->file && !at && list_is_file(name))
            warn(engine, key, item,
                 "is taken for a domain; to read that file, give its path from /");
        else if (!suffix_is_known(engine->suffixes, name) && !is_internal(name))
            warn(engine, key, item,
                 "is taken for a domain, but ends in no known suffix; correct it, or give a file's "
                 "path from /");
    }
}

/* As review_names, and fails on a public suffix. */
static bool review_domains(const struct engine *engine, const char *key, const struct list *list,
                           struct error *error)
{
    for (const struct list_item *item = list->first; item; item = item->next) {
        if (!strchr(item->domain, '@') && !suffix_registrable(engine->suffixes, item->domain)) {
            error_set(error,
                      "\"%s\" is a public suffix or a single label; give a whole domain, such as "
                      "example.com",
                      item->domain);
            add_place(error, item);
            return settings_blame(engine->settings, key, error);
        }
    }
    review_names(engine, key, list);
    return true;
}

static bool review_lists(const struct engine *engine, struct error *error)
{
    struct settings *settings = engine->settings;
    review_names(engine, "ignore_domains", &settings->ignore_domains);
    review_names(engine, "lookalike_exceptions", &settings->lookalike_exceptions);
    review_names(engine, "skip_recipients", &settings->skip_recipients);
    review_names(engine, "recipient_brands", &settings->recipient_brands);
    if (settings->allow_senders.first && !settings->dkim)
        settings_warn(settings, "allow_senders",
                      (struct error){"allows nobody without signatures; set dkim = yes"});
    for (const struct list_item *item = settings->recipient_brands.first; item; item = item->next) {
        if (!review_domains(engine, "recipient_brands", &item->customer->brands, error))
            return false;
        if (!item->customer->brands.first)
            warn(engine, "recipient_brands", item, "has no brands; put them after it on its line");
    }
    return review_domains(engine, "allow_senders", &settings->allow_senders, error) &&
           review_domains(engine, "protected_domains", &settings->protected_domains, error);
}

/* Takes over `brands`. NULL when out of memory. */
static struct brands *fill(struct brands *brands, const struct list *list)
{
    bool ok = brands != NULL;
    for (const struct list_item *item = list->first; ok && item; item = item->next)
        ok = brands_add(brands, item->domain);
    if (ok && brands_finish(brands))
        return brands;
    brands_free(brands);
    return NULL;
}

static bool index_brands(struct engine *engine)
{
    const struct settings *settings = engine->settings;
    engine->brands = fill(brands_new(engine->suffixes, &settings->lookalike_exceptions.domains),
                          &settings->protected_domains);
    if (!engine->brands)
        return false;
    for (const struct list_item *item = settings->protected_domains.first; item; item = item->next)
        if (brands_doubt_tenant(engine->brands, item->domain))
            warn(engine, "protected_domains", item,
                 "is taken for a tenant, and protects only itself; add the domain above if that is "
                 "yours");
    for (const struct list_item *item = settings->recipient_brands.first; item; item = item->next) {
        size_t count = 0;
        for (const struct list_item *at = item->customer->brands.first; at; at = at->next)
            count++;
        if (count >= MANY_BRANDS &&
            !engine_brands_of(engine, item->customer, &item->customer->index))
            return false;
    }
    return true;
}

const struct brands *engine_brands_of(const struct engine *engine, const struct customer *customer,
                                      struct brands **made)
{
    if (customer->index)
        return customer->index;
    *made = fill(brands_extend(engine->brands), &customer->brands);
    return *made;
}

static bool load(struct engine *engine, const struct engine *previous, struct error *error)
{
    char own_name[HOST_SIZE + 1] = "";
    if (gethostname(own_name, HOST_SIZE) != 0 ||
        host_parse(span_of(own_name), engine->hostname) != HOST_NAME)
        span_copy(span_of("localhost"), engine->hostname, sizeof engine->hostname);

    engine->suffixes = suffix_list_load(engine->settings->public_suffix_list, error);
    if (!engine->suffixes)
        return settings_blame(engine->settings, "public_suffix_list", error);
    if (!review_lists(engine, error))
        return false;
    if (!index_brands(engine))
        return error_set(error, "out of memory");
    if (*engine->settings->pitch_model) {
        engine->pitch_model = model_load(engine->settings->pitch_model, error);
        if (!engine->pitch_model)
            return settings_blame(engine->settings, "pitch_model", error);
    }
    engine->sandbox = sandbox_open(previous ? previous->sandbox : NULL);
    if (!engine->sandbox)
        return error_set(error, "out of memory");
    if (!attachment_readers_test(engine->sandbox, engine->settings->read_attachments, error))
        return settings_blame(engine->settings, "read_attachments", error);
    if (engine->mode != ENGINE_WITH_DNS)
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
    if (load(engine, previous, error))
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
    for (const struct list_item *item = engine->settings->recipient_brands.first; item;
         item = item->next)
        brands_free(item->customer->index);
    brands_free(engine->brands);
    model_free(engine->pitch_model);
    suffix_list_free(engine->suffixes);
    settings_free(engine->settings);
    free(engine);
}
