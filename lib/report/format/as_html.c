/* The report as one HTML file. The markup, style and script are the files in page/. */
#include <stdio.h>
#include <stdlib.h>

#include "output/display.h"
#include "report/format/cells.h"
#include "report/format/chart.h"
#include "report/format/format.h"
#include "report/format/summary.h"
#include "report/format/template.h"

#include "report_page.inc"

enum { MAX_CARDS = 9, MAX_TICKS = 6, MIN_BAR_SLOTS = 7 };

#define FILL(out, piece, ...)                                                                      \
    do {                                                                                           \
        const struct slot slots[] = {__VA_ARGS__};                                                 \
        template_fill(out, span_of(piece), slots, COUNT_OF(slots));                                \
    } while (0)

struct figure {
    char text[32];
};

/* Adds commas between the thousands. */
static struct figure figure_of(size_t count)
{
    struct figure digits, figure;
    size_t len = (size_t)snprintf(digits.text, sizeof digits.text, "%zu", count), end = 0;
    for (size_t i = 0; i <= len; i++) {
        if (i > 0 && i < len && (len - i) % 3 == 0)
            figure.text[end++] = ',';
        figure.text[end++] = digits.text[i];
    }
    return figure;
}

static struct figure percentage(double part, size_t whole)
{
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.3f%%", 100 * part / (double)whole);
    return figure;
}

/* The text of these spans lives until the end of the block in which the macro is used. */
#define FIGURE(count) span_of((struct figure[]) { figure_of(count) } -> text)
#define PERCENT(part, whole)                                                                       \
    span_of((struct figure[]) { percentage((double)(part), whole) } -> text)

static struct span when(bool condition)
{
    return span_of(condition ? "yes" : "");
}

static void add_top(struct buffer *out, const struct report *report)
{
    const struct report_totals *totals = &report->totals;
    struct buffer period = {0}, caveats = {0};
    summary_add_period(&period, report);
    summary_add_caveats(&caveats, report);
    FILL(out, page_top, {"period", buffer_span(&period)}, {"new_only", when(report->new_only)});
    FILL(out, totals->domains ? page_counts : page_empty, {"domains", FIGURE(totals->domains)},
         {"new_only", when(report->new_only)},
         {"new", report->has_since ? FIGURE(totals->new_domains) : when(false)},
         {"lookalikes", FIGURE(totals->lookalikes)}, {"any_lookalike", when(totals->lookalikes)},
         {"own_domains", FIGURE(totals->own_domains)}, {"any_own", when(totals->own_domains)},
         {"repriced", FIGURE(totals->repriced)}, {"listed", FIGURE(totals->listed)},
         {"messages", FIGURE(totals->messages)}, {"any_message", when(totals->messages)});
    FILL(out, page_caveats, {"caveats", buffer_span(&caveats)});
    out->failed |= period.failed || caveats.failed;
    buffer_free(&period);
    buffer_free(&caveats);
}

static void add_row(struct buffer *out, const char *piece, struct cells *cells,
                    const struct report *report, const struct row *row)
{
    struct slot slots[CELL_COUNT + 2] = {
        [CELL_COUNT] = {"own", when(row->flags & FLAG_OWN_DOMAIN)},
        [CELL_COUNT + 1] = {"count", FIGURE(row->messages)},
    };
    cells_fill(cells, report, row);
    for (size_t i = 0; i < CELL_COUNT; i++)
        slots[i] = (struct slot){cell_names[i], buffer_span(&cells->text[i])};
    template_fill(out, span_of(piece), slots, COUNT_OF(slots));
}

static void add_cards(struct buffer *out, struct cells *cells, const struct report *report)
{
    size_t count = 0;
    while (count < report->totals.domains && report->rows[count]->flags & BRAND_FLAGS)
        count++;
    if (count == 0)
        return;
    buffer_add_text(out, page_cards_start);
    for (size_t i = 0; i < count && i < MAX_CARDS; i++)
        add_row(out, page_card, cells, report, report->rows[i]);
    FILL(out, page_cards_end,
         {"more", count > MAX_CARDS ? FIGURE(count - MAX_CARDS) : when(false)});
}

/* If there are only a few bars, they keep a usual width and are centred in the chart. */
static void add_bar(struct buffer *out, const struct chart *chart, size_t index)
{
    const struct bar *bar = &chart->bars[index];
    size_t places = chart->count > MIN_BAR_SLOTS ? chart->count : MIN_BAR_SLOTS;
    double left = (double)index + (double)(places - chart->count) / 2;
    FILL(out, page_bar, {"label", span_of(bar->label.text)}, {"x", PERCENT(left + 0.12, places)},
         {"width", PERCENT(0.76, places)}, {"listed", FIGURE(bar->listed)},
         {"branded", FIGURE(bar->branded)}, {"unknown", FIGURE(bar->unknown)},
         {"all_height", PERCENT(bar->listed + bar->unknown, chart->top)},
         {"listed_height", PERCENT(bar->listed, chart->top)},
         {"branded_height", PERCENT(bar->branded, chart->top)});

    size_t step = (places + MAX_TICKS - 1) / MAX_TICKS;
    size_t first_tick = chart->count > step ? step / 2 : 0;
    if (index % step == first_tick && (places - index) * 3 > step)
        FILL(out, page_tick, {"label", span_of(bar->label.text)},
             {"x", PERCENT(left + 0.5, places)}, {"minor", when(index / step % 2)});
}

static void add_chart(struct buffer *out, const struct report *report)
{
    struct chart *chart = malloc(sizeof *chart);
    if (!chart) {
        out->failed = true;
        return;
    }
    chart_lay_out(chart, report);
    FILL(out, page_chart_start, {"unit", span_of(chart->unit)}, {"top", FIGURE(chart->top)},
         {"half", FIGURE(chart->top / 2)}, {"new_only", when(report->new_only)});
    for (size_t i = 0; i < chart->count; i++)
        add_bar(out, chart, i);
    FILL(out, page_chart_end, {"any_unknown", when(report->totals.unknown)});
    free(chart);
}

static void add_contact_hosts(struct buffer *out, const struct ranking *hosts)
{
    buffer_add_text(out, page_hosts_start);
    for (unsigned i = 0; i < hosts->count; i++) {
        const struct ranked *host = &hosts->items[i];
        struct buffer unicode = {0};
        display_add_unicode(&unicode, span_of(host->text));
        FILL(out, page_host, {"host", span_of(host->text)}, {"unicode", buffer_span(&unicode)},
             {"domains", FIGURE((size_t)host->score)},
             {"share", PERCENT(host->score, (size_t)hosts->items[0].score)});
        out->failed |= unicode.failed;
        buffer_free(&unicode);
    }
    FILL(out, page_hosts_end, {"any_host", when(hosts->count)});
}

bool report_as_html(const struct report *report, struct report_sink sink)
{
    struct buffer out = {0};
    struct cells cells = {0};
    add_top(&out, report);
    if (report->totals.domains) {
        add_cards(&out, &cells, report);
        add_chart(&out, report);
        add_contact_hosts(&out, &report->contact_hosts);
        FILL(&out, page_table_start, {"price_note", span_of(REPORT_PRICE_NOTE)});
        for (size_t i = 0; i < report->totals.domains; i++) {
            add_row(&out, page_row, &cells, report, report->rows[i]);
            report_flush(&out, sink);
        }
        buffer_add_text(&out, page_table_end);
    }
    FILL(&out, page_bottom, {"version", span_of(FORSALE_VERSION)});
    out.failed |= !cells_free(&cells);
    return report_close(&out, sink);
}
