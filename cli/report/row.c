#include "cli/report/row.h"

#include "names/host.h"

#define NEVER INT64_MAX

static struct row *add_row(struct row_table *table, struct span domain)
{
    struct row *row = arena_alloc(&table->arena, sizeof *row);
    const char *name = arena_copy(&table->arena, domain);
    if (!row || !name || !table_add(&table->by_domain, &row->entry, span_of(name)))
        return NULL;
    row->domain = name;
    row->first_seen = NEVER;
    row->next = table->first;
    table->first = row;
    return row;
}

struct row *row_for(struct row_table *table, struct span domain)
{
    struct row *row = table_find(&table->by_domain, domain);
    if (row)
        return row;
    /* A log that went through another tool may spell a name in capitals or in Unicode. */
    char name[HOST_SIZE];
    enum host_kind kind = host_parse(domain, name);
    if (kind == HOST_NO_MEMORY)
        return NULL;
    if (kind == HOST_NAME)
        domain = span_of(name);
    row = table_find(&table->by_domain, domain);
    return row ? row : add_row(table, domain);
}

void row_table_free(struct row_table *table)
{
    for (struct row *row = table->first; row; row = row->next) {
        prices_free(&row->prices);
        ranking_free(&row->brand);
        ranking_free(&row->contacts);
        ranking_free(&row->notes);
        samples_free(&row->samples);
    }
    table_free(&table->by_domain);
    buffer_free(&table->scratch);
    arena_free(&table->arena);
    table->first = NULL;
}

time_t row_date_answer(struct row *row, const struct entry *entry)
{
    if (entry->checked_at)
        return entry->checked_at;
    /* The daemon asks DNS as the mail arrives. Only a scan, which names a source, comes later. */
    if (!entry->source.len)
        return entry->time;
    /*
     * When the first scanned message comes by again, the mailbox is being scanned anew. All that
     * follows was then asked after the earlier scan, and so after the latest message in that scan.
     */
    if (!row->old_scans.first_read)
        row->old_scans.first_read = entry->time;
    else if (entry->time == row->old_scans.first_read)
        row->old_scans.rescan_start = row->old_scans.latest;
    if (entry->time > row->old_scans.latest)
        row->old_scans.latest = entry->time;
    return entry->time > row->old_scans.rescan_start ? entry->time : row->old_scans.rescan_start;
}

static bool add_brand(struct buffer *text, struct row *row, const struct entry_listing *listing,
                      moment when)
{
    if (!listing->brand.len && !listing->lookalike.len)
        return true;
    buffer_clear(text);
    buffer_add(text, listing->brand);
    buffer_add_byte(text, '\t');
    buffer_add(text, listing->lookalike);
    return !text->failed && ranking_offer(&row->brand, 1, when, buffer_span(text));
}

bool row_add_answer(struct row_table *table, struct row *row, const struct entry_listing *listing,
                    moment when)
{
    if (!add_brand(&table->scratch, row, listing, when))
        return false;
    if (row->is_unlisted_lookalike)
        return true;
    row->answers.listed = moment_later(row->answers.listed, when);
    return prices_add(&row->prices, when, listing->prices) &&
           ranking_offer(&row->contacts, 1, when, listing->contacts) &&
           ranking_offer(&row->notes, 1, when, listing->notes);
}

bool row_was_seen(const struct row *row)
{
    return row->first_seen != NEVER;
}

bool row_is_withdrawn(const struct row *row)
{
    return row->answers.listed && row->answers.not_listed > row->answers.listed;
}

time_t row_checked_at(const struct row *row)
{
    return moment_time(moment_later(row->answers.listed, row->answers.not_listed));
}

time_t row_last_seen(const struct row *row)
{
    return row->messages ? row->last_message : moment_time(row->answers.listed);
}
