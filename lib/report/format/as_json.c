/* The report as one JSON object (docs/json.md). */
#include "base/json_writer.h"
#include "base/timestamp.h"
#include "report/format/cells.h"
#include "report/format/format.h"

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
        put_prices(json, span_of(history.periods[i].text));
        put_time(json, "first_seen", history.periods[i].first_seen);
        put_time(json, "last_seen", history.periods[i].last_seen);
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
    json_open_array(json, "samples");
    for (unsigned i = 0; i < samples->count; i++) {
        struct span fields = span_of(samples->items[i].text);
        json_open_object(json, NULL);
        put_time(json, "time", samples->items[i].score);
        put_text(json, "queue_id", span_cut(&fields, '\t'));
        put_text(json, "by", span_cut(&fields, '\t'));
        put_text(json, "source", fields);
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_row(struct json_writer *json, const struct report *report, const struct row *row,
                    const struct buffer *text)
{
    static const enum cell as_they_are[] = {CELL_DOMAIN,    CELL_UNICODE, CELL_FIRST_SEEN,
                                            CELL_LAST_SEEN, CELL_BRAND,   CELL_LOOKALIKE};
    json_open_object(json, NULL);
    for (size_t i = 0; i < COUNT_OF(as_they_are); i++)
        put_text(json, cell_names[as_they_are[i]], buffer_span(&text[as_they_are[i]]));
    json_put_count(json, "messages", row->messages);
    if (report->has_since)
        json_put_truth(json, "new", report_is_new(report, row));
    put_lines(json, "roles", &text[CELL_ROLES]);
    put_lines(json, "flags", &text[CELL_FLAGS]);
    put_dkim(json, row);
    put_prices(json, ranking_best(&row->prices.latest));
    put_history(json, &row->prices);
    put_lines(json, "furi", &text[CELL_CONTACT]);
    put_lines(json, "ftxt", &text[CELL_TEXT]);
    put_samples(json, &row->samples);
    json_close_object(json);
}

static void put_summary(struct json_writer *json, const struct report *report)
{
    const struct report_totals *totals = &report->totals;
    json_open_object(json, "summary");
    if (totals->messages) {
        put_time(json, "first", totals->first);
        put_time(json, "last", totals->last);
    }
    json_put_count(json, "messages", totals->messages);
    json_put_count(json, "listed", totals->listed);
    json_put_count(json, "unknown", totals->unknown);
    json_put_count(json, "domains", totals->domains);
    if (report->has_since)
        json_put_count(json, "new", totals->new_domains);
    json_put_count(json, "lookalikes", totals->lookalikes);
    json_put_count(json, "own_domains", totals->own_domains);
    json_put_count(json, "repriced", totals->repriced);
    json_put_count(json, "skipped_lines", totals->skipped_lines);
    json_put_count(json, "unread_logs", totals->unread_logs);
    json_close_object(json);
}

static void put_days(struct json_writer *json, const struct day *days)
{
    json_open_array(json, "days");
    for (const struct day *day = days; day; day = day->next) {
        json_open_object(json, NULL);
        put_text(json, "date", span_of(timestamp_date(day->midnight).text));
        json_put_count(json, "listed", day->listed);
        json_put_count(json, "branded", day->branded);
        json_put_count(json, "unknown", day->unknown);
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_contact_hosts(struct json_writer *json, const struct ranking *hosts)
{
    json_open_array(json, "contact_hosts");
    for (unsigned i = 0; i < hosts->count; i++) {
        json_open_object(json, NULL);
        put_text(json, "host", span_of(hosts->items[i].text));
        json_put_count(json, "domains", (size_t)hosts->items[i].score);
        json_close_object(json);
    }
    json_close_array(json);
}

bool report_as_json(const struct report *report, struct report_sink sink)
{
    struct buffer out = {0};
    struct cells cells = {0};
    struct json_writer writer, *json = &writer;
    json_begin(json, &out);
    json_put_count(json, "v", REPORT_FORMAT_VERSION);
    if (report->has_since) {
        put_time(json, "since", report->since);
        json_put_truth(json, "new_only", report->new_only);
    }
    put_summary(json, report);
    put_text(json, "price_note", span_of(REPORT_PRICE_NOTE));
    json_open_array(json, "domains");
    for (size_t i = 0; i < report->totals.domains; i++) {
        cells_fill(&cells, report, report->rows[i]);
        put_row(json, report, report->rows[i], cells.text);
        report_flush(&out, sink);
    }
    json_close_array(json);
    put_days(json, report->days);
    put_contact_hosts(json, &report->contact_hosts);
    json_end(json);
    out.failed |= !cells_free(&cells);
    return report_close(&out, sink);
}
