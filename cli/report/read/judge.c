#include "cli/report/read/judge.h"

#include "lookalike/brands.h"
#include "names/host.h"
#include "names/suffix.h"
#include "settings/settings.h"

enum { MAX_RECENT_NAMES = 16384, MAX_LOOKALIKE_HOSTS = 256 };

/* What a name has to do with the brands. */
struct verdict {
    unsigned flag; /* FLAG_OWN_DOMAIN, FLAG_LOOKALIKE or 0 */
    struct span brand;
    struct span kind;
    size_t name_len;    /* a lookalike is known by so many bytes at the end of the host */
    bool needs_listing; /* the likeness is too weak to report unless the host is under a listing */
};

struct recent_name {
    struct table_entry entry;
    bool is_ignored;
    struct verdict today;
    struct verdict wanted;
};

static bool has_brands(const struct engine *engine)
{
    return engine && engine->settings->protected_domains.first;
}

static bool has_settings_to_apply(const struct judge *judge)
{
    return judge->wanted || has_brands(judge->engine) ||
           (judge->engine && judge->engine->settings->ignore_domains.first);
}

static bool match(const struct engine *engine, const char *name, struct verdict *verdict)
{
    if (!engine)
        return true;
    struct brand_match found = brands_match(engine->brands, name);
    if (found.relation == BRAND_OWN)
        verdict->flag = FLAG_OWN_DOMAIN;
    if (found.relation == BRAND_LOOKALIKE)
        *verdict = (struct verdict){.flag = FLAG_LOOKALIKE,
                                    .brand = span_of(found.brand),
                                    .kind = span_of(found.kind),
                                    .name_len = strlen(found.name),
                                    .needs_listing =
                                        found.is_weak || !suffix_is_known(engine->suffixes, name)};
    return found.relation != BRAND_NO_MEMORY;
}

/* Returns NULL when out of memory. */
static const struct recent_name *recent_name_for(struct judge *judge, struct span text)
{
    static const struct recent_name unremarkable;
    if (!has_settings_to_apply(judge))
        return &unremarkable;
    struct recent_name *recent = table_find(&judge->recent, text);
    if (recent)
        return recent;
    char name[HOST_SIZE];
    enum host_kind kind = host_parse(text, name);
    recent = arena_alloc(&judge->recent_arena, sizeof *recent);
    const char *key = arena_copy(&judge->recent_arena, text);
    if (kind == HOST_NO_MEMORY || !recent || !key)
        return NULL;
    if (kind == HOST_NAME) {
        recent->is_ignored = judge->engine && settings_ignore(judge->engine->settings, name);
        if (!match(judge->engine, name, &recent->today) ||
            !match(judge->wanted, name, &recent->wanted))
            return NULL;
    }
    return table_add(&judge->recent, &recent->entry, span_of(key)) ? recent : NULL;
}

/* Replaces the verdict that the line gave on a name with today's. False when out of memory. */
static bool revise(struct judge *judge, const struct recent_name *name, struct verdict *verdict)
{
    if (has_brands(judge->engine))
        *verdict = name->today;
    if (!judge->wanted)
        return true;
    if (verdict->flag & FLAG_OWN_DOMAIN) {
        /* One of our domains may resemble another of them, and is still no lookalike. */
        verdict->flag &= name->wanted.flag;
        return true;
    }
    const struct recent_name *brand = recent_name_for(judge, verdict->brand);
    if (brand && brand->wanted.flag != FLAG_OWN_DOMAIN)
        *verdict = name->wanted;
    return brand != NULL;
}

static void set_verdict(const struct judge *judge, struct entry_listing *listing,
                        struct verdict verdict)
{
    listing->flags = (listing->flags & ~(unsigned)BRAND_FLAGS) | verdict.flag;
    listing->brand = verdict.brand;
    listing->lookalike = verdict.kind;
    listing->is_filtered_out = judge->wanted && !verdict.flag;
}

static bool judge_listings(struct judge *judge, struct entry *entry)
{
    for (struct entry_listing **link = &entry->listings, *listing; (listing = *link);) {
        const struct recent_name *name = recent_name_for(judge, listing->domain);
        struct verdict verdict = {.flag = listing->flags & BRAND_FLAGS,
                                  .brand = listing->brand,
                                  .kind = listing->lookalike};
        if (!name || !revise(judge, name, &verdict))
            return false;
        set_verdict(judge, listing, verdict);
        if (name->is_ignored)
            *link = listing->next;
        else
            link = &listing->next;
    }
    return true;
}

static bool is_within(struct span host, struct span domain)
{
    while (host.len > domain.len)
        span_cut(&host, '.');
    return span_equal(host, domain);
}

/* Makes a lookalike of each listing that the host lies under. Returns false if there is none. */
static bool mark_listings(const struct judge *judge, struct entry *entry,
                          const struct entry_host *host, struct verdict verdict)
{
    bool is_listed = false;
    for (struct entry_listing *listing = entry->listings; listing; listing = listing->next) {
        if (!is_within(host->name, listing->domain))
            continue;
        is_listed = true;
        if (!(listing->flags & BRAND_FLAGS))
            set_verdict(judge, listing, verdict);
    }
    return is_listed;
}

static bool add_unlisted(const struct judge *judge, struct entry *entry,
                         const struct entry_host *host, struct verdict verdict, struct arena *arena)
{
    struct span domain = verdict.name_len < host->name.len
                             ? span_skip(host->name, host->name.len - verdict.name_len)
                             : host->name;
    struct entry_listing *lookalike = entry->unlisted_lookalikes;
    while (lookalike && !span_equal(lookalike->domain, domain))
        lookalike = lookalike->next;
    if (!lookalike) {
        if (!(lookalike = arena_alloc(arena, sizeof *lookalike)))
            return false;
        *lookalike = (struct entry_listing){.next = entry->unlisted_lookalikes, .domain = domain};
        entry->unlisted_lookalikes = lookalike;
        set_verdict(judge, lookalike, verdict);
    }
    lookalike->roles |= host->roles;
    return true;
}

static struct verdict logged_verdict(const struct entry_host *host)
{
    struct span name = host->lookalike_name.len ? host->lookalike_name : host->domain;
    return (struct verdict){.flag = host->brand.len ? FLAG_LOOKALIKE : 0,
                            .brand = host->brand,
                            .kind = host->lookalike,
                            .name_len = name.len ? name.len : host->name.len};
}

static bool judge_hosts(struct judge *judge, struct entry *entry, struct arena *arena)
{
    size_t lookalikes = 0;
    for (const struct entry_host *host = entry->hosts; host && lookalikes < MAX_LOOKALIKE_HOSTS;
         host = host->next) {
        const struct recent_name *name = recent_name_for(judge, host->name);
        struct verdict verdict = logged_verdict(host);
        if (!name || !revise(judge, name, &verdict))
            return false;
        if (verdict.flag != FLAG_LOOKALIKE || name->is_ignored || !host->name.len)
            continue;
        /* This follows check/lookalikes.c, which judges the hosts of a message as it arrives. */
        lookalikes++;
        if (!mark_listings(judge, entry, host, verdict) && !verdict.needs_listing &&
            !add_unlisted(judge, entry, host, verdict, arena))
            return false;
    }
    return true;
}

bool judge_entry(struct judge *judge, struct entry *entry, struct arena *arena)
{
    if (judge->recent.count >= MAX_RECENT_NAMES)
        judge_free(judge);
    return judge_listings(judge, entry) && judge_hosts(judge, entry, arena);
}

void judge_free(struct judge *judge)
{
    table_free(&judge->recent);
    arena_free(&judge->recent_arena);
}
