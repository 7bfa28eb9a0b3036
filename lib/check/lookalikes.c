#include "check/lookalikes.h"

#include <stdlib.h>

#include "lookalike/brands.h"
#include "names/host.h"
#include "settings/settings.h"

/* Enough for the most hosts that a message can have, if they have six or seven words each. */
enum { WORK_BUDGET = 8 * MAX_HOSTS };

struct search {
    struct result *result;
    const struct engine *engine;
    size_t work;
    struct lookalike found[MAX_LOOKALIKES];
    size_t count;
};

/* Flags each listing that the host is under. Returns false if there is none. */
static bool flag_listings(struct result *result, const char *host, const struct brand_match *match)
{
    bool is_listed = false;
    for (size_t i = 0; i < result->found; i++) {
        struct listing *listing = &result->listings[i];
        if (!host_is_within(host, listing->domain))
            continue;
        is_listed = true;
        if (!(listing->flags & (FLAG_LOOKALIKE | FLAG_OWN_DOMAIN))) {
            listing->flags |= FLAG_LOOKALIKE;
            listing->brand = match->brand;
            listing->lookalike = match->kind;
        }
    }
    return is_listed;
}

static void add_unlisted(struct search *search, const struct brand_match *match)
{
    for (size_t i = 0; i < search->count; i++)
        if (strcmp(search->found[i].domain, match->name) == 0)
            return;
    if (search->count == MAX_LOOKALIKES)
        search->result->limits |= LIMIT_HEADERS;
    else
        search->found[search->count++] =
            (struct lookalike){.domain = match->name, .brand = match->brand, .kind = match->kind};
}

static void compare_host(struct search *search, const struct found_host *host)
{
    if (!host->roles || !host->known_suffix ||
        settings_ignore(search->engine->settings, host->name))
        return;
    if (search->work > WORK_BUDGET) {
        search->result->limits |= LIMIT_WORK;
        return;
    }
    struct brand_match match = brands_match(search->engine->brands, host->name);
    search->work += match.work;
    if (match.relation == BRAND_NO_MEMORY)
        search->result->limits |= LIMIT_MEMORY;
    if (match.relation == BRAND_LOOKALIKE && !flag_listings(search->result, host->name, &match) &&
        !match.is_weak)
        add_unlisted(search, &match);
}

static void add_roles(struct lookalike *lookalike, const struct found_host *hosts)
{
    for (const struct found_host *host = hosts; host; host = host->next)
        if (host_is_within(host->name, lookalike->domain))
            lookalike->roles |= host->roles;
}

static int compare_lookalikes(const void *a, const void *b)
{
    const struct lookalike *first = a, *second = b;
    int order = !(first->roles & SENDER_ROLES) - !(second->roles & SENDER_ROLES);
    return order ? order : strcmp(first->domain, second->domain);
}

void lookalikes_find(struct result *result, const struct found_host *hosts,
                     const struct engine *engine, struct arena *arena)
{
    if (!engine->settings->protected_domains.first)
        return;
    struct search search = {.result = result, .engine = engine};
    /* Senders go first, so that no number of links can push them out. */
    for (const struct found_host *host = hosts; host; host = host->next)
        if (host->roles & SENDER_ROLES)
            compare_host(&search, host);
    for (const struct found_host *host = hosts; host; host = host->next)
        if (!(host->roles & SENDER_ROLES))
            compare_host(&search, host);
    if (search.count == 0)
        return;

    struct lookalike *kept = arena_alloc(arena, search.count * sizeof *kept);
    if (!kept) {
        result->limits |= LIMIT_MEMORY;
        return;
    }
    for (size_t i = 0; i < search.count; i++) {
        kept[i] = search.found[i];
        add_roles(&kept[i], hosts);
    }
    qsort(kept, search.count, sizeof *kept, compare_lookalikes);
    result->lookalikes = kept;
    result->lookalike_count = search.count;
}
