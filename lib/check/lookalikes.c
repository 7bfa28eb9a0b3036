#include "check/lookalikes.h"

#include <stdlib.h>

#include "lookalike/brands.h"
#include "names/host.h"
#include "settings/settings.h"

/* Enough for the most hosts that a message can have, if they have six or seven words each. */
enum { WORK_BUDGET = 8 * MAX_HOSTS };

/* For all the customers of one message together. */
enum { CUSTOMERS_BUDGET = 4 * WORK_BUDGET, MAX_WITHHELD = 256 };

struct search {
    struct result *result;
    struct arena *arena;
    const struct brands *shown; /* the brands that the headers may tell of */
    const struct brands *brands;
    size_t work, budget;
    size_t withheld_count;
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

static void add_unlisted(struct result *result, const struct brand_match *match)
{
    for (size_t i = 0; i < result->lookalike_count; i++)
        if (strcmp(result->lookalikes[i].domain, match->name) == 0)
            return;
    if (result->lookalike_count == MAX_LOOKALIKES) {
        result->limits |= LIMIT_HEADERS;
        return;
    }
    struct lookalike *lookalike = &result->lookalikes[result->lookalike_count++];
    *lookalike =
        (struct lookalike){.domain = match->name, .brand = match->brand, .kind = match->kind};
    for (const struct found_host *host = result->hosts; host; host = host->next)
        if (host_is_within(host->name, lookalike->domain))
            lookalike->roles |= host->roles;
}

static struct brand_match match_name(struct search *search, const char *name)
{
    if (search->work > search->budget) {
        search->result->limits |= LIMIT_WORK;
        return (struct brand_match){.relation = BRAND_NONE};
    }
    struct brand_match match = brands_match(search->brands, name);
    search->work += match.work;
    if (match.relation == BRAND_NO_MEMORY)
        search->result->limits |= LIMIT_MEMORY;
    return match;
}

static void show_host(struct search *search, const char *host, const struct brand_match *match)
{
    if (!flag_listings(search->result, host, match) && !match->is_weak)
        add_unlisted(search->result, match);
}

static void withhold(struct search *search, const char *domain, enum flag flag,
                     const struct brand_match *match)
{
    struct result *result = search->result;
    if (brands_have(search->shown, match->brand))
        return;
    for (const struct withheld *at = result->withheld; at; at = at->next)
        if (at->flag == flag && strcmp(at->domain, domain) == 0 &&
            strcmp(at->brand, match->brand) == 0)
            return;
    if (search->withheld_count++ >= MAX_WITHHELD) {
        result->limits |= LIMIT_HEADERS;
        return;
    }
    struct withheld *withheld = arena_alloc(search->arena, sizeof *withheld);
    const char *brand = arena_copy(search->arena, span_of(match->brand));
    if (withheld && brand) {
        *withheld = (struct withheld){result->withheld, domain, flag, brand, match->kind};
        result->withheld = withheld;
    }
}

static void withhold_host(struct search *search, const char *host, const struct brand_match *match)
{
    bool counts = !match->is_weak;
    for (size_t i = 0; i < search->result->found; i++)
        counts |= host_is_within(host, search->result->listings[i].domain);
    if (counts)
        withhold(search, match->name, FLAG_LOOKALIKE, match);
}

static void withhold_listing(struct search *search, const struct listing *listing)
{
    struct brand_match match = match_name(search, listing->domain);
    if (match.relation == BRAND_OWN)
        withhold(search, listing->domain, FLAG_OWN_DOMAIN, &match);
    for (size_t i = 0; i < listing->offer.hosts.count; i++) {
        match = match_name(search, listing->offer.hosts.items[i]);
        if (match.relation == BRAND_LOOKALIKE && !match.is_weak)
            withhold(search, listing->domain, FLAG_CONTACT_IMITATION, &match);
    }
}

/* Senders go first, so that no number of links can push them out. */
static void compare_hosts(struct search *search,
                          void (*found)(struct search *, const char *, const struct brand_match *))
{
    for (int senders = 1; senders >= 0; senders--) {
        for (const struct found_host *host = search->result->hosts; host; host = host->next) {
            if (!host->roles || ((host->roles & SENDER_ROLES) != 0) != senders ||
                !host->known_suffix || settings_ignore(search->result->settings, host->name))
                continue;
            struct brand_match match = match_name(search, host->name);
            if (match.relation == BRAND_LOOKALIKE)
                found(search, host->name, &match);
        }
    }
}

static void compare_for_customers(struct search *search, const struct recipients *recipients)
{
    search->budget = search->work + CUSTOMERS_BUDGET;
    for (const struct addressee *at = recipients->customers; at; at = at->next) {
        struct brands *made = NULL;
        search->brands = engine_brands_of(recipients->engine, at->customer, &made);
        if (!search->brands) {
            search->result->limits |= LIMIT_MEMORY;
            return;
        }
        compare_hosts(search, withhold_host);
        for (size_t i = 0; i < search->result->found; i++)
            withhold_listing(search, &search->result->listings[i]);
        brands_free(made);
    }
}

static int compare_lookalikes(const void *a, const void *b)
{
    const struct lookalike *first = a, *second = b;
    int order = !(first->roles & SENDER_ROLES) - !(second->roles & SENDER_ROLES);
    return order ? order : strcmp(first->domain, second->domain);
}

void lookalikes_find(struct result *result, const struct recipients *recipients,
                     const struct brands *brands)
{
    struct search search = {.result = result,
                            .arena = recipients->arena,
                            .shown = brands,
                            .brands = brands,
                            .budget = WORK_BUDGET};
    if (result->settings->protected_domains.first || recipients->customers)
        compare_hosts(&search, show_host);
    qsort(result->lookalikes, result->lookalike_count, sizeof *result->lookalikes,
          compare_lookalikes);
    if (recipients_differ(recipients))
        compare_for_customers(&search, recipients);
}
