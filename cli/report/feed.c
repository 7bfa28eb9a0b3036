#include "cli/report/feed.h"

#include "names/hosting.h"

static void add_parents(struct registry *parents, const struct list *list)
{
    for (const struct list_item *item = list->first; item; item = item->next)
        for (const char *name = item->domain; (name = host_parent(name));)
            registry_get(parents, span_of(name), sizeof(struct table_entry));
}

static void add_brands(struct report *report, const struct list *list)
{
    add_parents(&report->parents, list);
    for (const struct list_item *item = list->first; item; item = item->next) {
        struct span name = span_of(item->domain);
        span_take(&name, "www.");
        registry_get(&report->protected, span_has(name, '.') ? name : span_of(item->domain),
                     sizeof(struct table_entry));
    }
}

void feed_prepare(struct report *report)
{
    const struct settings *settings = report->judge.engine->settings;
    add_brands(report, &settings->protected_domains);
    for (const struct list_item *item = settings->recipient_brands.first; item; item = item->next)
        add_brands(report, &item->customer->brands);
    add_parents(&report->parents, &settings->lookalike_exceptions);
    add_parents(&report->parents, &settings->ignore_domains);
}

/* Returns true for a tenant with exactly a brand's name, which is most often the brand's own. */
static bool is_doubted(const struct report *report, const struct row *row)
{
    const struct suffix_list *suffixes = report->judge.engine->suffixes;
    struct span verdict = ranking_best(&row->brand), name = row->entry.key;
    char host[HOST_SIZE], brand[HOST_SIZE];
    if (!need_host(name, host) || hosting_of(suffixes, host) != HOSTING_TENANT ||
        !need_host(span_cut(&verdict, '\t'), brand))
        return false;
    struct span registrable = span_of(suffix_registrable(suffixes, brand));
    struct span word = span_cut(&registrable, '.'), label = span_cut(&name, '.');
    /* A SharePoint tenant's OneDrive is at NAME-my. */
    struct span rest = span_skip(label, word.len);
    return span_equal(span_first(label, word.len), word) && (!rest.len || span_is(rest, "-my"));
}

bool feed_admits(const struct report *report, const struct row *row)
{
    const struct engine *engine = report->judge.engine;
    const struct settings *settings = engine->settings;
    /* A damaged log can give a row any name, and in a policy zone "rpz-ip" would name addresses. */
    char name[HOST_SIZE];
    if (!need_host(row->entry.key, name) || !suffix_is_known(engine->suffixes, name))
        return false;
    return !(row->flags & FLAG_OWN_DOMAIN) && !table_find(&report->parents.table, row->entry.key) &&
           !host_is_among(name, &report->protected.table) &&
           !host_is_among(name, &settings->lookalike_exceptions.domains) &&
           hosting_of(engine->suffixes, name) != HOSTING_SHARED && !is_doubted(report, row);
}

static int compare_names(const void *left, const void *right)
{
    const struct row *a = *(struct row *const *)left, *b = *(struct row *const *)right;
    return strcmp(a->domain, b->domain);
}

void feed_finish(struct report *report)
{
    struct row_list *feed = &report->shown;
    feed->count = 0;
    for (struct row *row = report->rows; row; row = row->next) {
        if (row->is_printed && !(row->is_unlisted_lookalike && row->twin && row->twin->is_printed))
            feed->rows[feed->count++] = row;
        if (row->is_in_period && row->flags & report->options.flags && is_doubted(report, row))
            cli_error(EX_OK,
                      "%s may be your own tenant, and is left out; add it to protected_domains if "
                      "it is, and block it by hand if not",
                      row->domain);
    }
    qsort(feed->rows, feed->count, sizeof(struct row *), compare_names);
}
