#include "cli/report/read/judge.h"

#include "lookalike/brands.h"
#include "names/suffix.h"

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
    bool is_ignored, is_exception;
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

static struct verdict match(const struct engine *engine, const char *name)
{
    struct brand_match found =
        engine ? brands_match(engine->brands, name) : (struct brand_match){0};
    need(found.relation != BRAND_NO_MEMORY);
    if (found.relation != BRAND_LOOKALIKE)
        return (struct verdict){.flag = found.relation == BRAND_OWN ? FLAG_OWN_DOMAIN : 0};
    return (struct verdict){.flag = FLAG_LOOKALIKE,
                            .brand = span_of(found.brand),
                            .kind = span_of(found.kind),
                            .name_len = strlen(found.name),
                            .needs_listing =
                                found.is_weak || !suffix_is_known(engine->suffixes, name)};
}

static const struct recent_name *recent_name_for(struct judge *judge, struct span text)
{
    static const struct recent_name unremarkable;
    if (!has_settings_to_apply(judge))
        return &unremarkable;
    size_t known = judge->recent.count;
    struct recent_name *recent = registry_get(&judge->recent, text, sizeof *recent);
    char name[HOST_SIZE];
    if (judge->recent.count > known && need_host(text, name)) {
        recent->is_ignored = judge->engine && settings_ignore(judge->engine->settings, name);
        recent->is_exception =
            judge->engine &&
            host_is_among(name, &judge->engine->settings->lookalike_exceptions.domains);
        recent->today = match(judge->engine, name);
        recent->wanted = match(judge->wanted, name);
    }
    return recent;
}

/* A line does not name its recipients, so what a customer's brand found cannot be judged again. */
static bool is_customers(struct judge *judge, const struct recent_name *name, struct verdict logged)
{
    return logged.flag && judge->engine->settings->recipient_brands.first &&
           name->today.flag != FLAG_OWN_DOMAIN &&
           (logged.flag == FLAG_OWN_DOMAIN ||
            (!name->is_exception &&
             recent_name_for(judge, logged.brand)->today.flag != FLAG_OWN_DOMAIN));
}

/* Returns today's verdict on a name, given the one that the line has. */
static struct verdict revise(struct judge *judge, const struct recent_name *name,
                             struct verdict logged)
{
    struct verdict verdict =
        has_brands(judge->engine) && !is_customers(judge, name, logged) ? name->today : logged;
    if (!judge->wanted)
        return verdict;
    if (verdict.flag & FLAG_OWN_DOMAIN) {
        /* One of our domains may resemble another of them, and is still no lookalike. */
        verdict.flag &= name->wanted.flag;
        return verdict;
    }
    return recent_name_for(judge, verdict.brand)->wanted.flag == FLAG_OWN_DOMAIN ? verdict
                                                                                 : name->wanted;
}

static void set_verdict(const struct judge *judge, struct entry_listing *listing,
                        struct verdict verdict)
{
    listing->flags = (listing->flags & ~(unsigned)BRAND_FLAGS) | verdict.flag;
    listing->brand = verdict.brand;
    listing->lookalike = verdict.kind;
    listing->is_filtered_out = judge->wanted && !verdict.flag;
}

static struct verdict logged_for(const struct entry_listing *listing)
{
    return (struct verdict){
        .flag = listing->flags & BRAND_FLAGS, .brand = listing->brand, .kind = listing->lookalike};
}

static void judge_listings(struct judge *judge, struct entry *entry)
{
    for (struct entry_listing **link = &entry->listings, *listing; (listing = *link);) {
        const struct recent_name *name = recent_name_for(judge, listing->domain);
        set_verdict(judge, listing, revise(judge, name, logged_for(listing)));
        if (name->is_ignored)
            *link = listing->next;
        else
            link = &listing->next;
    }
}

/* Makes a lookalike of each listing that the host lies under. Returns false if there is none. */
static bool mark_listings(const struct judge *judge, struct entry *entry,
                          const struct entry_host *host, struct verdict verdict)
{
    bool is_listed = false;
    for (struct entry_listing *listing = entry->listings; listing; listing = listing->next) {
        if (!host_span_is_within(host->name, listing->domain))
            continue;
        is_listed = true;
        if (!(listing->flags & BRAND_FLAGS))
            set_verdict(judge, listing, verdict);
    }
    return is_listed;
}

static void add_unlisted(const struct judge *judge, struct entry *entry,
                         const struct entry_host *host, struct verdict verdict, struct arena *arena)
{
    struct span domain = verdict.name_len < host->name.len
                             ? span_skip(host->name, host->name.len - verdict.name_len)
                             : host->name;
    struct entry_listing *lookalike = entry->unlisted_lookalikes;
    while (lookalike && !span_equal(lookalike->domain, domain))
        lookalike = lookalike->next;
    if (!lookalike) {
        lookalike = or_exit(arena_alloc(arena, sizeof *lookalike));
        *lookalike = (struct entry_listing){.next = entry->unlisted_lookalikes, .domain = domain};
        entry->unlisted_lookalikes = lookalike;
        set_verdict(judge, lookalike, verdict);
    }
    lookalike->roles |= host->roles;
}

static struct verdict logged_verdict(const struct entry_host *host)
{
    struct span name = host->lookalike_name.len ? host->lookalike_name : host->domain;
    return (struct verdict){.flag = host->brand.len ? FLAG_LOOKALIKE : 0,
                            .brand = host->brand,
                            .kind = host->lookalike,
                            .name_len = name.len ? name.len : host->name.len};
}

static void judge_hosts(struct judge *judge, struct entry *entry, struct arena *arena)
{
    size_t lookalikes = 0;
    for (const struct entry_host *host = entry->hosts; host && lookalikes < MAX_LOOKALIKE_HOSTS;
         host = host->next) {
        const struct recent_name *name = recent_name_for(judge, host->name);
        struct verdict verdict = revise(judge, name, logged_verdict(host));
        if (verdict.flag != FLAG_LOOKALIKE || name->is_ignored || !host->name.len)
            continue;
        /* This follows check/lookalikes.c, which judges the hosts of a message as it arrives. */
        lookalikes++;
        if (!mark_listings(judge, entry, host, verdict) && !verdict.needs_listing)
            add_unlisted(judge, entry, host, verdict, arena);
    }
}

/* Each entry of `withheld` is judged by itself. Hosts name only the first brand that they imitate.
 */
static void judge_withheld(struct judge *judge, struct entry *entry)
{
    size_t count = 0;
    for (struct entry_listing *found = entry->withheld; found; found = found->next) {
        struct verdict verdict = logged_for(found);
        if (verdict.flag)
            verdict = revise(judge, recent_name_for(judge, found->domain), verdict);
        if (verdict.flag == FLAG_OWN_DOMAIN)
            verdict.brand = span_of(""); /* it imitates nothing */
        set_verdict(judge, found, verdict);
        for (struct entry_listing *listing = entry->listings; listing; listing = listing->next) {
            if (!span_equal(listing->domain, found->domain))
                continue;
            listing->flags |= found->flags & FLAG_CONTACT_IMITATION;
            if (verdict.flag && !(listing->flags & BRAND_FLAGS))
                set_verdict(judge, listing, verdict);
        }
        if (++count == MAX_LOOKALIKE_HOSTS)
            found->next = NULL;
    }
}

/* The daemon always logs the client. Without the setting, only the line shows if it was wanted. */
static bool wants_client(const struct judge *judge, const struct entry *entry)
{
    unsigned fields = judge->engine ? judge->engine->settings->audit_fields : 0;
    return fields ? fields & AUDIT_CLIENT
                  : entry->from.len || entry->subject.len || entry->source.len;
}

void judge_entry(struct judge *judge, struct entry *entry, struct arena *arena)
{
    if (judge->recent.count >= MAX_RECENT_NAMES)
        registry_free(&judge->recent);
    if (!wants_client(judge, entry))
        entry->client = span_of("");
    judge_listings(judge, entry);
    judge_hosts(judge, entry, arena);
    judge_withheld(judge, entry);
}
