#include "cli/report/contacts.h"

#include "names/host.h"

struct contact_host {
    struct table_entry entry;
    const struct row *last_row;
    int64_t rows;
};

struct host_counts {
    struct arena arena;
    struct table hosts;
    struct ranking *ranking;
};

/* A logged furi is already in its plain form: no userinfo, and an A-label host. */
static struct span host_of(struct span uri)
{
    if (span_take_nocase(&uri, "mailto:"))
        uri = span_skip(uri, span_find(span_first(uri, span_find(uri, '?')), '@') + 1);
    else if (!span_take_nocase(&uri, "https://") && !span_take_nocase(&uri, "http://"))
        return span_of("");
    return span_first(uri, span_find_any(uri, ":/?#,"));
}

static bool count_contact(struct host_counts *counts, const struct row *row, struct span uri)
{
    char name[HOST_SIZE];
    enum host_kind kind = host_parse(host_of(uri), name);
    if (kind != HOST_NAME)
        return kind != HOST_NO_MEMORY;
    struct contact_host *host = table_find(&counts->hosts, span_of(name));
    if (!host) {
        host = arena_alloc(&counts->arena, sizeof *host);
        const char *key = arena_copy(&counts->arena, span_of(name));
        if (!host || !key || !table_add(&counts->hosts, &host->entry, span_of(key)))
            return false;
    }
    host->rows += host->last_row != row;
    host->last_row = row;
    return ranking_offer(counts->ranking, CONTACT_HOSTS_KEPT, host->rows, host->entry.key);
}

bool contacts_rank_hosts(struct ranking *ranking, struct row *const *rows, size_t count)
{
    struct host_counts counts = {.ranking = ranking};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        for (struct span uris = ranking_best(&rows[i]->contacts); ok && uris.len;)
            ok = count_contact(&counts, rows[i], span_cut(&uris, '\n'));
    table_free(&counts.hosts);
    arena_free(&counts.arena);
    return ok;
}
