/* Picks the rows that a settled report shows, says what changed about each, and orders them. */
#include "cli/report/feed.h"
#include "names/hosting.h"

enum { CONTACT_HOSTS_KEPT = 10 };

bool report_is_new(const struct report *report, const struct row *row)
{
    if (!report->state)
        return report->has_baseline && row->first_seen >= report->baseline;
    /* A listed lookalike looks unlisted whenever DNS fails, which is no news. */
    if (row->is_unlisted_lookalike && row->twin && row->twin->told.flags & FLAG_LOOKALIKE)
        return false;
    return !row->told.is_known || row->flags & BRAND_FLAGS & ~row->told.flags;
}

static enum change change_since_told(const struct report *report, const struct row *row)
{
    bool is_new = report_is_new(report, row);
    if (row_is_withdrawn(row))
        return row->told.is_withdrawn && !is_new ? CHANGE_NONE : CHANGE_WITHDRAWN;
    if (is_new || row->told.is_withdrawn)
        return is_new ? CHANGE_NEW : CHANGE_RELISTED;
    return prices_are_same(row->told.prices, ranking_best(&row->prices.latest)) ? CHANGE_NONE
                                                                                : CHANGE_REPRICED;
}

static bool was_repriced_since(const struct row *row, moment start)
{
    struct price_history history = prices_history(&row->prices);
    return history.count > 1 && history.periods[history.count - 1].first_seen >= start;
}

static enum change change_of(const struct report *report, const struct row *row)
{
    const struct last_answers *before = &row->answers_before_baseline;
    if (!report->has_baseline || row->is_unlisted_lookalike)
        return CHANGE_NONE;
    if (report->state)
        return change_since_told(report, row);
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
    /* A feed has had the name already, if it had it as the other kind of row. */
    if (options->is_feed && row->twin && row->twin->told.is_known)
        return false;
    return (!options->new_only || report_is_new(report, row)) &&
           (!options->flags || row->flags & options->flags) &&
           (!options->is_feed || feed_admits(report, row));
}

/* A domain that no line of the period lists is still news if it was withdrawn in the period. */
static bool shows_domain(const struct report *report, const struct row *row)
{
    enum change change = change_of(report, row);
    if (report->state && !row->has_mail && change == CHANGE_NONE)
        return false;
    bool is_news =
        row->first_seen != INT64_MAX && !row->told.is_filtered_out && change == CHANGE_WITHDRAWN;
    return (row->is_in_period || is_news) && passes_filters(report, row);
}

static enum status status_of(const struct row *row)
{
    const struct row *listed = row->is_unlisted_lookalike ? row->twin : row;
    if (listed && !row_is_withdrawn(listed))
        return STATUS_YES;
    return row->answers.not_listed || listed ? STATUS_NO : STATUS_UNKNOWN;
}

/* Once an unlisted lookalike is for sale, its row among the domains takes over. */
static bool is_taken_over(const struct row *unlisted)
{
    return unlisted->twin && unlisted->twin->is_in_period && !row_is_withdrawn(unlisted->twin);
}

bool report_shows(const struct report *report, const struct row *row)
{
    if (!row->is_unlisted_lookalike)
        return shows_domain(report, row);
    return row->has_mail && !is_taken_over(row) && passes_filters(report, row);
}

/* If only a lookup found the listing, its row gets the mail and the brand of the unlisted one. */
static void merge_into_twin(struct row *unlisted)
{
    struct row *listed = unlisted->twin;
    if (!unlisted->has_mail || !is_taken_over(unlisted) || listed->has_mail)
        return;
    unlisted->is_merged = listed->has_mail = true;
    listed->roles |= unlisted->roles;
    listed->last_message = unlisted->last_message;
    if (unlisted->first_seen < listed->first_seen)
        listed->first_seen = unlisted->first_seen;
    listed->samples = unlisted->samples;
    unlisted->samples = (struct samples){0};
    if (!(listed->flags & BRAND_FLAGS)) {
        listed->flags |= FLAG_LOOKALIKE;
        ranking_offer(&listed->brand, 1, INT64_MAX, ranking_best(&unlisted->brand));
    }
}

static const char *shared_host_above(const struct engine *engine, const char *name)
{
    char parsed[HOST_SIZE];
    if (!engine || !need_host(span_of(name), parsed) ||
        hosting_of(engine->suffixes, name) != HOSTING_TENANT)
        return NULL;
    while (hosting_of(engine->suffixes, name) != HOSTING_SHARED)
        name = host_parent(name);
    return name;
}

static int urgency(const struct row *row)
{
    if (row_is_withdrawn(row) || row->tenant_of)
        return 0;
    return row->flags & FLAG_OWN_DOMAIN ? 3 : row->flags & FLAG_LOOKALIKE ? 2 : 1;
}

static int compare_rows(const void *left, const void *right)
{
    const struct row *a = *(struct row *const *)left, *b = *(struct row *const *)right;
    if (a->is_unlisted_lookalike != b->is_unlisted_lookalike)
        return a->is_unlisted_lookalike ? 1 : -1;
    if (urgency(a) != urgency(b))
        return urgency(b) - urgency(a);
    if (a->messages != b->messages)
        return a->messages > b->messages ? -1 : 1;
    return strcmp(a->domain, b->domain);
}

static void choose_rows(struct report *report)
{
    const struct report_options *options = &report->options;
    struct row **rows = or_exit(
        calloc(report->listed_rows.count + report->unlisted_rows.count + 1, sizeof(struct row *)));
    size_t count = 0, unlisted = 0, tenants = 0;
    for (struct row *row = report->rows; row; row = row->next) {
        row->status = status_of(row);
        if (row->is_unlisted_lookalike)
            row->tenant_of = shared_host_above(report->judge.engine, row->domain);
        row->change = change_of(report, row);
        if (!report_shows(report, row))
            continue;
        rows[count++] = row;
        unlisted += row->is_unlisted_lookalike;
        tenants += row->tenant_of != NULL;
        row->is_printed =
            row->is_unlisted_lookalike ? options->prints_unlisted : options->prints_domains;
        report->totals.printed_rows += row->is_printed;
    }
    qsort(rows, count, sizeof(struct row *), compare_rows);
    report->shown = (struct row_list){rows, count};
    report->domains = (struct row_list){rows, count - unlisted};
    report->unlisted_lookalikes = (struct row_list){rows + count - unlisted, unlisted};
    report->tenants = (struct row_list){rows + count - tenants, tenants};
}

static void count_row(struct row_counts *counts, const struct report *report, const struct row *row)
{
    counts->domains++;
    counts->new_domains += report_is_new(report, row);
    counts->lookalikes += (row->flags & FLAG_LOOKALIKE) != 0;
    counts->own_domains += (row->flags & FLAG_OWN_DOMAIN) != 0;
    counts->pitched += (row->flags & FLAG_PITCH) != 0;
    counts->repriced +=
        report->has_baseline ? row->change == CHANGE_REPRICED : was_repriced_since(row, 0);
}

/* A logged furi is already in its plain form: no userinfo, and an A-label host. */
static struct span host_of(struct span uri)
{
    if (span_take_nocase(&uri, "mailto:"))
        uri = span_skip(uri, span_find(span_first(uri, span_find(uri, '?')), '@') + 1);
    else if (!span_take_nocase(&uri, "https://") && !span_take_nocase(&uri, "http://"))
        return span_of("");
    return span_first(uri, span_find_any(uri, ":/?#,"));
}

/* Most contacts are brokers' sites, so this shows which brokers hold the domains. */
static void count_contacts(struct report *report, struct registry *hosts, const struct row *row)
{
    for (struct span uris = ranking_best(&row->contacts); uris.len;) {
        char name[HOST_SIZE];
        if (!need_host(host_of(span_cut(&uris, '\n')), name))
            continue;
        struct {
            struct table_entry entry;
            const struct row *last_row;
            int64_t rows;
        } *host = registry_get(hosts, span_of(name), sizeof *host);
        host->rows += host->last_row != row;
        host->last_row = row;
        ranking_offer(&report->contact_hosts, CONTACT_HOSTS_KEPT, host->rows, host->entry.key);
    }
}

void report_finish(struct report *report)
{
    struct report_totals *totals = &report->totals;
    struct registry hosts = {0};
    for (size_t i = 0; i < report->unlisted_rows.count; i++)
        merge_into_twin(report->unlisted_rows.items[i]);
    tally_count(&report->tally);
    if (report->tally.messages && (!totals->lookups || report->tally.first < totals->first))
        totals->first = report->tally.first;
    totals->last = report->tally.last > totals->last ? report->tally.last : totals->last;
    choose_rows(report);
    for (size_t i = 0; i < report->domains.count; i++) {
        struct row *row = report->domains.rows[i];
        totals->changes[row->change]++;
        count_row(&totals->shown, report, row);
        if (!row_is_withdrawn(row)) {
            count_row(&totals->for_sale, report, row);
            count_contacts(report, &hosts, row);
        }
    }
    registry_free(&hosts);
    if (report->options.is_feed)
        feed_finish(report);
}
