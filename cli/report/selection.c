/* Picks the rows that a settled report shows, says what changed about each, and orders them. */
#include <stdlib.h>

#include "cli/report/contacts.h"
#include "cli/report/report.h"

bool report_is_new(const struct report *report, const struct row *row)
{
    return report->has_baseline && row->first_seen >= report->baseline;
}

static bool was_repriced_since(const struct row *row, moment start)
{
    struct price_history history = prices_history(&row->prices);
    return history.count > 1 && history.periods[history.count - 1].first_seen >= start;
}

static enum change change_of(const struct report *report, const struct row *row)
{
    const struct last_answers *before = &row->answers_before_baseline;
    if (!report->has_baseline)
        return CHANGE_NONE;
    if (row_is_withdrawn(row))
        return before->not_listed > row->answers.listed ? CHANGE_NONE : CHANGE_WITHDRAWN;
    if (report_is_new(report, row))
        return CHANGE_NEW;
    if (before->not_listed > before->listed && row->answers.listed >= report->baseline)
        return before->listed ? CHANGE_RELISTED : CHANGE_NEW;
    return was_repriced_since(row, report->baseline) ? CHANGE_REPRICED : CHANGE_NONE;
}

static bool passes_filters(const struct report *report, const struct row *row)
{
    const struct report_options *options = &report->options;
    return (!options->new_only || report_is_new(report, row)) &&
           (!options->flags || row->flags & options->flags);
}

/* A domain that no line of the period lists is still news if it was withdrawn in the period. */
static bool shows_domain(const struct report *report, const struct row *row)
{
    bool is_news = row_was_seen(row) && change_of(report, row) == CHANGE_WITHDRAWN;
    return (row->is_in_period || is_news) && passes_filters(report, row);
}

static enum status status_of(const struct report *report, const struct row *row)
{
    const struct row *listed = table_find(&report->listed_rows.by_domain, row->entry.key);
    if (listed && !row_is_withdrawn(listed))
        return STATUS_YES;
    return row->answers.not_listed || listed ? STATUS_NO : STATUS_UNKNOWN;
}

bool report_shows(const struct report *report, const struct row *row)
{
    if (!row->is_unlisted_lookalike)
        return shows_domain(report, row);
    /* Once it is for sale, its row among the domains takes over, if that row shows mail too. */
    const struct row *listed = table_find(&report->listed_rows.by_domain, row->entry.key);
    bool is_taken_over = listed && listed->messages && !row_is_withdrawn(listed);
    return row->is_in_period && !is_taken_over && passes_filters(report, row);
}

static int urgency(const struct row *row)
{
    if (row_is_withdrawn(row))
        return 0;
    return row->flags & FLAG_OWN_DOMAIN ? 3 : row->flags & FLAG_LOOKALIKE ? 2 : 1;
}

static int compare_rows(const void *left, const void *right)
{
    const struct row *a = *(struct row *const *)left, *b = *(struct row *const *)right;
    if (urgency(a) != urgency(b))
        return urgency(b) - urgency(a);
    if (a->messages != b->messages)
        return a->messages > b->messages ? -1 : 1;
    return strcmp(a->domain, b->domain);
}

static bool choose_rows(struct row_list *list, const struct report *report,
                        const struct row_table *table)
{
    list->rows = calloc(table->by_domain.count + 1, sizeof(struct row *));
    if (!list->rows)
        return false;
    for (struct row *row = table->first; row; row = row->next) {
        row->status = status_of(report, row);
        if (report_shows(report, row))
            list->rows[list->count++] = row;
    }
    qsort(list->rows, list->count, sizeof(struct row *), compare_rows);
    return true;
}

static void count_row(struct row_counts *counts, const struct report *report, const struct row *row)
{
    counts->domains++;
    counts->new_domains += report_is_new(report, row);
    counts->lookalikes += (row->flags & FLAG_LOOKALIKE) != 0;
    counts->own_domains += (row->flags & FLAG_OWN_DOMAIN) != 0;
    counts->pitched += (row->flags & FLAG_PITCH) != 0;
    counts->repriced += was_repriced_since(row, moment_of(report->options.since, 0));
}

bool report_finish(struct report *report)
{
    struct report_totals *totals = &report->totals;
    if (!choose_rows(&report->domains, report, &report->listed_rows) ||
        !choose_rows(&report->unlisted_lookalikes, report, &report->unlisted_rows))
        return false;
    for (size_t i = 0; i < report->domains.count; i++) {
        struct row *row = report->domains.rows[i];
        row->change = change_of(report, row);
        totals->changes[row->change]++;
        count_row(&totals->shown, report, row);
        if (!row_is_withdrawn(row))
            count_row(&totals->for_sale, report, row);
    }
    /* The rows that are for sale come first. */
    return contacts_rank_hosts(&report->contact_hosts, report->domains.rows,
                               totals->for_sale.domains);
}
