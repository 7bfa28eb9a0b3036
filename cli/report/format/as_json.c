/* The report as one JSON object (docs/commands.md). */
#include "base/json_writer.h"
#include "base/timestamp.h"
#include "cli/report/format/cells.h"

enum { REPORT_FORMAT_VERSION = 1 };

/* Leaves an empty text out. */
static void put_text(struct json_writer *json, const char *key, struct span text)
{
    if (text.len)
        json_put_span(json, key, text);
}

static void put_time(struct json_writer *json, const char *key, time_t time)
{
    json_put_text(json, key, timestamp_full(time).text);
}

static void put_lines(struct json_writer *json, const char *key, const struct buffer *cell)
{
    json_open_array(json, key);
    for (struct span lines = buffer_span(cell); lines.len;)
        json_put_span(json, NULL, span_cut(&lines, '\n'));
    json_close_array(json);
}

static void put_prices(struct json_writer *json, struct span prices)
{
    json_open_array(json, "fval");
    while (prices.len) {
        json_open_object(json, NULL);
        put_text(json, "currency", span_cut(&prices, '\t'));
        put_text(json, "amount", span_cut(&prices, '\n'));
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_history(struct json_writer *json, const struct prices *prices)
{
    struct price_history history = prices_history(prices);
    json_open_array(json, "price_history");
    for (size_t i = 0; i < history.count; i++) {
        json_open_object(json, NULL);
        put_prices(json, history.periods[i].text);
        put_time(json, "first_seen", moment_time(history.periods[i].first_seen));
        put_time(json, "last_seen", moment_time(history.periods[i].last_seen));
        json_close_object(json);
    }
    json_close_array(json);
    if (history.has_gaps)
        json_put_truth(json, "price_history_partial", true);
}

static void put_dkim(struct json_writer *json, const struct row *row)
{
    json_open_object(json, "dkim");
    for (size_t i = 0; i < DKIM_RESULT_COUNT; i++)
        if (row->dkim[i])
            json_put_count(json, dkim_result_names[i], row->dkim[i]);
    json_close_object(json);
}

static void put_samples(struct json_writer *json, const struct ranking *samples)
{
    static const char *const keys[] = {"queue_id", "by", "source", "client", "from", "subject"};
    json_open_array(json, "samples");
    for (unsigned i = 0; i < samples->count; i++) {
        struct span fields = samples->items[i].text;
        json_open_object(json, NULL);
        put_time(json, "time", samples->items[i].score);
        for (size_t j = 0; j < COUNT_OF(keys); j++)
            put_text(json, keys[j], span_cut(&fields, '\t'));
        json_close_object(json);
    }
    json_close_array(json);
}

/* Only a listed domain has these keys. */
static void put_listing(struct json_writer *json, const struct row *row, const struct buffer *text)
{
    if (row_is_withdrawn(row))
        json_put_truth(json, "withdrawn", true);
    put_lines(json, "flags", &text[CELL_FLAGS]);
    if (row->pitches) {
        json_put_count(json, "pitches", row->pitches);
        put_lines(json, "reasons", &text[CELL_REASONS]);
    }
    put_dkim(json, row);
    put_prices(json, ranking_best(&row->prices.latest));
    put_history(json, &row->prices);
    put_lines(json, "furi", &text[CELL_CONTACT]);
    put_lines(json, "ftxt", &text[CELL_TEXT]);
}

static void put_row(struct json_writer *json, const struct report *report, const struct row *row,
                    const struct buffer *text)
{
    static const enum cell as_they_are[] = {
        CELL_DOMAIN,    CELL_UNICODE,    CELL_FIRST_SEEN, CELL_LAST_SEEN, CELL_BRAND,
        CELL_LOOKALIKE, CELL_CHECKED_AT, CELL_STATUS,     CELL_CHANGE,    CELL_TENANT_OF};
    json_open_object(json, NULL);
    for (size_t i = 0; i < COUNT_OF(as_they_are); i++)
        put_text(json, cell_names[as_they_are[i]], buffer_span(&text[as_they_are[i]]));
    json_put_count(json, "messages", row->messages);
    if (report->has_baseline)
        json_put_truth(json, "new", report_is_new(report, row));
    if (row->recheck_failed)
        json_put_truth(json, "recheck_failed", true);
    if (text[CELL_BRANDS].len)
        put_lines(json, "brands", &text[CELL_BRANDS]);
    put_lines(json, "roles", &text[CELL_ROLES]);
    if (!row->is_unlisted_lookalike)
        put_listing(json, row, text);
    put_samples(json, &row->samples.chosen);
    json_close_object(json);
}

static void put_rows(struct json_writer *json, const char *key, const struct report *report,
                     struct row_list list, struct output *output)
{
    json_open_array(json, key);
    for (size_t i = 0; i < list.count; i++)
        put_row(json, report, list.rows[i], cells_of(output, list.rows[i]));
    json_close_array(json);
}

static void put_period(struct json_writer *json, const struct report *report)
{
    if (report->options.has_since) {
        put_time(json, "since", report->options.since);
        json_put_truth(json, "new_only", report->options.new_only);
    } else if (report->has_baseline && !report->state) {
        put_time(json, "previous_sweep", moment_time(report->baseline));
    }
    if (report->options.has_until)
        put_time(json, "until", report->options.until);
    if (report->totals.rechecked_at)
        put_time(json, "rechecked_at", report->totals.rechecked_at);
}

static void put_summary(struct json_writer *json, const struct report *report)
{
    const struct report_totals *totals = &report->totals;
    const struct tally *tally = &report->tally;
    json_open_object(json, "summary");
    if (tally->messages) {
        put_time(json, "first", tally->first);
        put_time(json, "last", tally->last);
    }
    json_put_count(json, "messages", tally->messages);
    json_put_count(json, "listed", tally->counts.listed);
    json_put_count(json, "pitches", tally->counts.pitches);
    json_put_count(json, "unknown", tally->counts.unknown);
    json_put_count(json, "domains", totals->shown.domains);
    if (report->has_baseline)
        json_put_count(json, "new", totals->shown.new_domains);
    json_put_count(json, "lookalikes", totals->shown.lookalikes);
    json_put_count(json, "own_domains", totals->shown.own_domains);
    json_put_count(json, "pitched", totals->shown.pitched);
    json_put_count(json, "repriced", totals->shown.repriced);
    json_put_count(json, "withdrawn", totals->shown.domains - totals->for_sale.domains);
    json_put_count(json, "unlisted_lookalikes", report->unlisted_lookalikes.count);
    if (report->tenants.count)
        json_put_count(json, "tenants", report->tenants.count);
    if (totals->lookups) {
        json_put_count(json, "lookups", totals->lookups);
        json_put_count(json, "failed_lookups", totals->failed_lookups);
    }
    if (totals->rechecked_at)
        json_put_count(json, "failed_rechecks", totals->failed_rechecks);
    json_put_count(json, "skipped_lines", totals->skipped_lines);
    json_put_count(json, "unread_logs", totals->unread_logs);
    json_close_object(json);
}

static void put_days(struct json_writer *json, const struct registry *days)
{
    json_open_array(json, "days");
    for (size_t i = 0; i < days->count; i++) {
        const struct day *day = days->items[i];
        json_open_object(json, NULL);
        put_text(json, "date", span_of(timestamp_date(day->midnight).text));
        json_put_count(json, "listed", day->counts.listed);
        json_put_count(json, "branded", day->counts.branded);
        json_put_count(json, "unknown", day->counts.unknown);
        if (day->counts.pitches)
            json_put_count(json, "pitches", day->counts.pitches);
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_contact_hosts(struct json_writer *json, const struct ranking *hosts)
{
    json_open_array(json, "contact_hosts");
    for (unsigned i = 0; i < hosts->count; i++) {
        json_open_object(json, NULL);
        put_text(json, "host", hosts->items[i].text);
        json_put_count(json, "domains", (size_t)hosts->items[i].score);
        json_close_object(json);
    }
    json_close_array(json);
}

void report_as_json(struct buffer *out, const struct report *report, struct output *output)
{
    struct json_writer writer, *json = &writer;
    json_begin(json, out);
    json_put_count(json, "v", REPORT_FORMAT_VERSION);
    put_period(json, report);
    put_summary(json, report);
    put_text(json, "price_note", span_of(REPORT_PRICE_NOTE));
    put_rows(json, "domains", report, report->domains, output);
    put_rows(json, "unlisted_lookalikes", report, report->unlisted_lookalikes, output);
    put_days(json, &report->tally.days);
    put_contact_hosts(json, &report->contact_hosts);
    json_end(json);
}
