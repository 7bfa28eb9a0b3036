#include "cli/report/row.h"

void row_free(struct row *row)
{
    struct ranking *rankings[] = {&row->prices.earliest, &row->prices.latest, &row->brand,
                                  &row->brands,          &row->contacts,      &row->notes,
                                  &row->samples.chosen,  &row->samples.copies};
    for (size_t i = 0; i < COUNT_OF(rankings); i++)
        ranking_free(rankings[i]);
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

void row_add_answer(struct row *row, const struct entry_listing *listing, moment when,
                    struct buffer *scratch)
{
    if (listing->brand.len || listing->lookalike.len) {
        buffer_clear(scratch);
        buffer_add(scratch, listing->brand);
        buffer_add_byte(scratch, '\t');
        buffer_add(scratch, listing->lookalike);
        ranking_offer(&row->brand, 1, when, need_span(scratch));
    }
    if (row->is_unlisted_lookalike)
        return;
    row->answers.listed = moment_later(row->answers.listed, when);
    prices_add(&row->prices, when, listing->prices);
    ranking_offer(&row->contacts, 1, when, listing->contacts);
    ranking_offer(&row->notes, 1, when, listing->notes);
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
