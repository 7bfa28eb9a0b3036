#include "cli/report/format/cells.h"

#include "base/timestamp.h"
#include "output/display.h"
#include "pitch/reasons.h"

/* clang-format off */
const char *const cell_names[CELL_COUNT] = {
    "domain", "unicode", "first_seen", "last_seen", "messages", "new", "roles", "flags", "brand",
    "lookalike", "dkim", "price", "currency", "amount", "price_note", "price_history", "contact",
    "text", "samples", "withdrawn", "checked_at", "change", "pitches", "reasons",
    "status", "tenant_of", "brands", "recheck_failed", "checked_date", "first_date", "last_date",
    "brand_unicode", "former_price",
};
/* clang-format on */

struct output {
    FILE *stream;
    const struct report *report;
    struct buffer pending;
    struct buffer cells[CELL_COUNT];
};

const char *const change_names[CHANGE_COUNT] = {"", "new", "relisted", "repriced", "withdrawn"};

void cells_add_joined(struct buffer *out, struct span lines, const char *separator)
{
    while (lines.len) {
        buffer_add(out, span_cut(&lines, '\n'));
        buffer_add_text(out, lines.len ? separator : "");
    }
}

static void start_item(struct buffer *cell)
{
    buffer_add_text(cell, cell->len ? "\n" : "");
}

static void add_prices(struct buffer *out, struct span prices, const char *separator)
{
    while (prices.len) {
        buffer_add(out, span_cut(&prices, '\t'));
        buffer_add_byte(out, ' ');
        buffer_add(out, span_cut(&prices, '\n'));
        buffer_add_text(out, prices.len ? separator : "");
    }
}

static void add_period(struct buffer *out, const struct price_period *period)
{
    add_prices(out, period->text, " or ");
    buffer_add_text(out, period->text.len ? "" : "no price");
}

static void fill_history(struct buffer *text, const struct prices *prices)
{
    struct price_history history = prices_history(prices);
    if (history.count < 2)
        return;
    struct buffer *cell = &text[CELL_PRICE_HISTORY];
    for (size_t i = 0; i < history.count; i++) {
        start_item(cell);
        add_period(cell, &history.periods[i]);
        buffer_printf(cell, " (%s)",
                      timestamp_date(moment_time(history.periods[i].first_seen)).text);
    }
    buffer_add_text(cell, history.has_gaps ? "\nperhaps others in between" : "");
    add_period(&text[CELL_FORMER_PRICE], &history.periods[history.count - 2]);
}

static void fill_prices(struct buffer *text, const struct prices *prices)
{
    struct span latest = ranking_best(&prices->latest);
    add_prices(&text[CELL_PRICE], latest, "\n");
    buffer_add(&text[CELL_CURRENCY], span_cut(&latest, '\t'));
    buffer_add(&text[CELL_AMOUNT], span_cut(&latest, '\n'));
    fill_history(text, prices);
    if (text[CELL_PRICE].len || text[CELL_PRICE_HISTORY].len)
        buffer_add_text(&text[CELL_PRICE_NOTE], "indicative only");
}

static void fill_dkim(struct buffer *cell, const struct row *row)
{
    for (size_t i = 0; i < DKIM_RESULT_COUNT; i++) {
        if (row->dkim[i]) {
            start_item(cell);
            buffer_printf(cell, "%s %u", dkim_result_names[i], row->dkim[i]);
        }
    }
}

static void add_field(struct buffer *cell, const char *before, struct span *fields,
                      const char *after)
{
    struct span text = span_cut(fields, '\t');
    if (text.len)
        buffer_printf(cell, "%s%.*s%s", before, SPAN_ARGS(text), after);
}

static void fill_samples(struct buffer *cell, const struct ranking *samples)
{
    for (unsigned i = 0; i < samples->count; i++) {
        struct span fields = samples->items[i].text, queue_id = span_cut(&fields, '\t');
        start_item(cell);
        buffer_add(cell, queue_id);
        add_field(cell, " (", &fields, ")");
        struct span source = span_cut(&fields, '\t');
        buffer_add(cell, queue_id.len ? span_of("") : source);
        add_field(cell, ", client ", &fields, "");
        add_field(cell, ", from ", &fields, "");
        add_field(cell, ", subject \"", &fields, "\"");
    }
}

static void fill_time(struct buffer *full, struct buffer *date, time_t time)
{
    buffer_add_text(full, timestamp_full(time).text);
    buffer_add_text(date, timestamp_date(time).text);
}

static void fill_state(struct buffer *text, const struct row *row)
{
    buffer_add_text(&text[CELL_WITHDRAWN], row_is_withdrawn(row) ? "yes" : "");
    buffer_add_text(&text[CELL_CHANGE], change_names[row->change]);
    buffer_add_text(&text[CELL_RECHECK_FAILED], row->recheck_failed ? "yes" : "");
    if (row_checked_at(row))
        fill_time(&text[CELL_CHECKED_AT], &text[CELL_CHECKED_DATE], row_checked_at(row));
    buffer_add_text(&text[CELL_TENANT_OF], row->tenant_of);
    if (row->is_unlisted_lookalike)
        buffer_add_text(&text[CELL_STATUS], status_name(row->status));
}

struct buffer *cells_of(struct output *output, const struct row *row)
{
    fwrite(need_span(&output->pending).ptr, 1, output->pending.len, output->stream);
    buffer_clear(&output->pending);
    struct buffer *text = output->cells;
    for (size_t i = 0; i < CELL_COUNT; i++)
        buffer_clear(&text[i]);

    buffer_add_text(&text[CELL_DOMAIN], row->domain);
    display_add_unicode(&text[CELL_UNICODE], span_of(row->domain));
    fill_time(&text[CELL_FIRST_SEEN], &text[CELL_FIRST_DATE], moment_time(row->first_seen));
    fill_time(&text[CELL_LAST_SEEN], &text[CELL_LAST_DATE], row_last_seen(row));
    fill_state(text, row);
    buffer_printf(&text[CELL_MESSAGES], "%u", row->messages);
    buffer_printf(&text[CELL_PITCHES], "%u", row->pitches);
    buffer_add_bit_names(&text[CELL_REASONS], reason_names, row->reasons, "\n");
    buffer_add_text(&text[CELL_NEW], report_is_new(output->report, row) ? "yes" : "");
    buffer_add_bit_names(&text[CELL_ROLES], role_names, row->roles, "\n");
    buffer_add_bit_names(&text[CELL_FLAGS], flag_names, row->flags, "\n");

    struct span kind = ranking_best(&row->brand);
    struct span brand = span_cut(&kind, '\t');
    buffer_add(&text[CELL_BRAND], brand);
    display_add_unicode(&text[CELL_BRAND_UNICODE], brand);
    buffer_add(&text[CELL_LOOKALIKE], kind);

    for (unsigned i = row->brands.count; row->brands.count > 1 && i-- > 0;)
        buffer_printf(&text[CELL_BRANDS], "%s%s", row->brands.items[i].text.ptr, i ? "\n" : "");

    fill_dkim(&text[CELL_DKIM], row);
    fill_prices(text, &row->prices);
    buffer_add(&text[CELL_CONTACT], ranking_best(&row->contacts));
    buffer_add(&text[CELL_TEXT], ranking_best(&row->notes));
    fill_samples(&text[CELL_SAMPLES], &row->samples.chosen);
    for (size_t i = 0; i < CELL_COUNT; i++)
        need(!text[i].failed);
    return text;
}

void report_write(FILE *stream, const struct report *report, report_format *format)
{
    struct output output = {.stream = stream, .report = report};
    format(&output.pending, report, &output);
    fwrite(need_span(&output.pending).ptr, 1, output.pending.len, stream);
    buffer_free(&output.pending);
    for (size_t i = 0; i < CELL_COUNT; i++)
        buffer_free(&output.cells[i]);
}
