/* The report as one HTML file. The markup, style and script are the files in page/. */
#include "base/timestamp.h"
#include "cli/report/format/cells.h"
#include "cli/report/format/summary.h"
#include "cli/report/format/template.h"
#include "output/display.h"

#include "report_page.inc"

enum { MAX_CARDS = 9, MAX_CHANGES = 12, MAX_OPEN_UNLISTED = 10, MAX_TICKS = 6, MIN_BAR_SLOTS = 7 };

#define FILL(out, piece, ...)                                                                      \
    template_fill(out, span_of(piece), (struct slot[]){__VA_ARGS__, {0}}, span_of(""))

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
#define FIGURE_IF_ANY(count) ((count) ? FIGURE(count) : span_of(""))
#define PERCENT(part, whole)                                                                       \
    span_of((struct figure[]) { percentage((double)(part), whole) } -> text)

static struct span when(bool condition)
{
    return span_of(condition ? "yes" : "");
}

static void add_counts(struct buffer *out, const struct report *report)
{
    const struct row_counts *counts = &report->totals.for_sale;
    const struct tally *tally = &report->tally;
    size_t withdrawn = report->domains.count - counts->domains;
    size_t unlisted = report->unlisted_lookalikes.count;
    FILL(out, report->domains.count ? page_counts : page_empty,
         {"domains", FIGURE(counts->domains)}, {"new_only", when(report->options.new_only)},
         {"new", report->has_baseline ? FIGURE(counts->new_domains) : when(false)},
         {"has_since", when(report->options.has_since && !report->state)},
         {"state", when(report->state)},
         {"previous", span_of(report->state ? "last run" : "previous sweep")},
         {"earlier", report->has_baseline
                         ? FIGURE_IF_ANY(withdrawn - report->totals.changes[CHANGE_WITHDRAWN])
                         : when(false)},
         {"lookalikes", FIGURE(counts->lookalikes)}, {"any_lookalike", when(counts->lookalikes)},
         {"unlisted", FIGURE_IF_ANY(unlisted)}, {"own_domains", FIGURE(counts->own_domains)},
         {"any_own", when(counts->own_domains)}, {"repriced", FIGURE(counts->repriced)},
         {"withdrawn", FIGURE_IF_ANY(withdrawn)}, {"listed", FIGURE(tally->counts.listed)},
         {"pitches", FIGURE_IF_ANY(tally->counts.pitches)},
         {"messages", FIGURE_IF_ANY(tally->messages)},
         {"lookups", FIGURE_IF_ANY(report->totals.lookups)});
}

static void add_top(struct buffer *out, const struct report *report)
{
    const struct report_options *options = &report->options;
    struct buffer period = {0}, caveats = {0};
    summary_add_period(&period, report);
    summary_add_caveats(&caveats, report);
    FILL(out, page_top, {"period", need_span(&period)}, {"new_only", when(options->new_only)},
         {"unlisted_only", when(options->unlisted_only)},
         {"any_lookup", when(report->totals.lookups)});
    if (!options->unlisted_only)
        add_counts(out, report);
    FILL(out, page_caveats, {"caveats", need_span(&caveats)});
    buffer_free(&period);
    buffer_free(&caveats);
}

static void add_row(struct buffer *out, const char *piece, struct output *output,
                    const struct row *row)
{
    struct slot slots[] = {
        [CELL_COUNT] = {"own", when(row->flags & FLAG_OWN_DOMAIN)},
        {"count", FIGURE(row->messages)},
        {"any_message", when(row->messages)},
        {"pitch_count", FIGURE_IF_ANY(row->pitches)},
        {"for_sale", when(row->status == STATUS_YES)},
        {"unknown", when(row->status == STATUS_UNKNOWN)},
        {"repriced", when(row->change == CHANGE_REPRICED)},
        {"relisted", when(row->change == CHANGE_RELISTED)},
        {0},
    };
    const struct buffer *cells = cells_of(output, row);
    for (size_t i = 0; i < CELL_COUNT; i++)
        slots[i] = (struct slot){cell_names[i], buffer_span(&cells[i])};
    template_fill(out, span_of(piece), slots, span_of(""));
}

static void add_change_list(struct buffer *out, struct output *output, const struct report *report,
                            enum change change)
{
    size_t count = report->totals.changes[change], shown = 0;
    FILL(out, page_change_list_start, {"change", span_of(change_names[change])},
         {"count", FIGURE(count)});
    for (size_t i = 0; i < report->domains.count && shown < MAX_CHANGES; i++) {
        if (report->domains.rows[i]->change == change) {
            add_row(out, page_change, output, report->domains.rows[i]);
            shown++;
        }
    }
    FILL(out, page_change_list_end, {"any", when(count)}, {"more", FIGURE_IF_ANY(count - shown)});
}

static void add_changes(struct buffer *out, struct output *output, const struct report *report)
{
    struct buffer baseline = {0};
    summary_add_baseline(&baseline, report);
    FILL(out, page_changes_start, {"baseline", need_span(&baseline)});
    for (enum change change = CHANGE_NEW; change <= CHANGE_WITHDRAWN; change++)
        if (change != CHANGE_RELISTED || report->totals.changes[change])
            add_change_list(out, output, report, change);
    buffer_add_text(out, page_changes_end);
    buffer_free(&baseline);
}

/* Unless they are all that the page shows, only the first few are shown before a click. */
static void add_unlisted(struct buffer *out, struct output *output, const struct report *report,
                         struct row_list list)
{
    bool is_folded = list.count > MAX_OPEN_UNLISTED && !report->options.unlisted_only;
    FILL(out, page_unlisted_start, {"any", when(list.count)},
         {"tenant_note", span_of(list.count && list.rows[0]->tenant_of ? REPORT_TENANT_NOTE : "")});
    for (size_t i = 0; i < list.count; i++) {
        if (is_folded && i == MAX_OPEN_UNLISTED)
            FILL(out, page_unlisted_fold, {"more", FIGURE(list.count - i)});
        add_row(out, page_unlisted, output, list.rows[i]);
    }
    FILL(out, page_unlisted_end, {"folded", when(is_folded)});
}

static void add_cards(struct buffer *out, struct output *output, const struct report *report)
{
    size_t count = 0;
    while (count < report->totals.for_sale.domains &&
           report->domains.rows[count]->flags & BRAND_FLAGS)
        count++;
    if (count == 0)
        return;
    buffer_add_text(out, page_cards_start);
    for (size_t i = 0; i < count && i < MAX_CARDS; i++)
        add_row(out, page_card, output, report->domains.rows[i]);
    FILL(out, page_cards_end,
         {"more", count > MAX_CARDS ? FIGURE(count - MAX_CARDS) : when(false)});
}

enum { MAX_BARS = 2 * 366 };

/* The spans that a bar can stand for, shortest first. Each is a number of days or of months. */
static const struct unit {
    const char *name;
    time_t days;
    time_t months;
    size_t max_bars;
    size_t label_len;
} units[] = {
    {"day", 1, 0, MAX_BARS, 10}, {"week", 7, 0, 260, 10},           {"month", 0, 1, 180, 7},
    {"year", 0, 12, 200, 4},     {"century", 0, 1200, MAX_BARS, 4},
};

/* Weeks start on Monday, and 1970 started on a Thursday. */
enum { DAYS_SINCE_MONDAY = 3 };

static time_t index_of(const struct unit *unit, time_t time)
{
    if (unit->days)
        return (time / SECONDS_PER_DAY + DAYS_SINCE_MONDAY) / unit->days;
    struct tm date;
    gmtime_r(&time, &date);
    return (date.tm_year * 12 + date.tm_mon) / unit->months;
}

static struct timestamp label_of(const struct unit *unit, time_t index)
{
    struct tm date = {.tm_mon = (int)(index * unit->months), .tm_mday = 1};
    struct timestamp label = timestamp_date(
        unit->days ? (index * unit->days - DAYS_SINCE_MONDAY) * SECONDS_PER_DAY : timegm(&date));
    label.text[unit->label_len] = '\0';
    return label;
}

/* The scale ends at a round, even number. */
static size_t round_up(size_t height)
{
    static const size_t steps[] = {2, 4, 6, 8, 10, 12, 16};
    for (size_t scale = 1;; scale *= 10)
        for (size_t i = 0; i < COUNT_OF(steps); i++)
            if (steps[i] * scale >= height)
                return steps[i] * scale;
}

/* If there are only a few bars, they keep a usual width and are centred in the chart. */
static void add_bar(struct buffer *out, const struct message_counts *bar, struct timestamp label,
                    size_t index, size_t count, size_t top)
{
    size_t places = count > MIN_BAR_SLOTS ? count : MIN_BAR_SLOTS;
    double left = (double)index + (double)(places - count) / 2;
    FILL(out, page_bar, {"label", span_of(label.text)}, {"x", PERCENT(left + 0.12, places)},
         {"width", PERCENT(0.76, places)}, {"listed", FIGURE(bar->listed)},
         {"branded", FIGURE(bar->branded)}, {"unknown", FIGURE(bar->unknown)},
         {"all_height", PERCENT(bar->listed + bar->unknown, top)},
         {"listed_height", PERCENT(bar->listed, top)},
         {"branded_height", PERCENT(bar->branded, top)});

    size_t step = (places + MAX_TICKS - 1) / MAX_TICKS;
    size_t first_tick = count > step ? step / 2 : 0;
    if (index % step == first_tick && (places - index) * 3 > step)
        FILL(out, page_tick, {"label", span_of(label.text)}, {"x", PERCENT(left + 0.5, places)},
             {"minor", when(index / step % 2)});
}

/* The bars cover all logged messages, so quiet days show too. */
static void add_chart(struct buffer *out, const struct report *report)
{
    const struct tally *tally = &report->tally;
    const struct unit *unit = units;
    while ((size_t)(index_of(unit, tally->last) - index_of(unit, tally->first)) >= unit->max_bars)
        unit++;
    time_t start = index_of(unit, tally->first);
    size_t count = (size_t)(index_of(unit, tally->last) - start) + 1, top = round_up(0);
    struct message_counts bars[MAX_BARS] = {0};
    for (size_t i = 0; i < tally->days.count; i++) {
        const struct day *day = tally->days.items[i];
        struct message_counts *bar = &bars[index_of(unit, day->midnight) - start];
        tally_add_counts(bar, day->counts);
        top = bar->listed + bar->unknown > top ? round_up(bar->listed + bar->unknown) : top;
    }
    FILL(out, page_chart_start, {"unit", span_of(unit->name)}, {"top", FIGURE(top)},
         {"half", FIGURE(top / 2)}, {"new_only", when(report->options.new_only)});
    for (size_t i = 0; i < count; i++)
        add_bar(out, &bars[i], label_of(unit, start + (time_t)i), i, count, top);
    FILL(out, page_chart_end, {"any_unknown", when(tally->counts.unknown)});
}

static void add_contact_hosts(struct buffer *out, const struct ranking *hosts)
{
    buffer_add_text(out, page_hosts_start);
    for (unsigned i = 0; i < hosts->count; i++) {
        const struct ranked *host = &hosts->items[i];
        struct buffer unicode = {0};
        display_add_unicode(&unicode, host->text);
        FILL(out, page_host, {"host", host->text}, {"unicode", need_span(&unicode)},
             {"domains", FIGURE((size_t)host->score)},
             {"share", PERCENT(host->score, (size_t)hosts->items[0].score)});
        buffer_free(&unicode);
    }
    FILL(out, page_hosts_end, {"any_host", when(hosts->count)});
}

static void add_domains(struct buffer *out, struct output *output, const struct report *report)
{
    add_cards(out, output, report);
    buffer_add_text(out, page_overview_start);
    if (report->tally.messages)
        add_chart(out, report);
    add_contact_hosts(out, &report->contact_hosts);
    FILL(out, page_table_start, {"price_note", span_of(REPORT_PRICE_NOTE)});
    for (size_t i = 0; i < report->domains.count; i++)
        add_row(out, page_row, output, report->domains.rows[i]);
    buffer_add_text(out, page_table_end);
}

void report_as_html(struct buffer *out, const struct report *report, struct output *output)
{
    add_top(out, report);
    struct row_list unlisted = report->unlisted_lookalikes;
    unlisted.count -= report->tenants.count;
    if (unlisted.count || (report->options.unlisted_only && !report->tenants.count))
        add_unlisted(out, output, report, unlisted);
    if (report->tenants.count)
        add_unlisted(out, output, report, report->tenants);
    if (summary_has_changes(report))
        add_changes(out, output, report);
    if (report->domains.count && !report->options.unlisted_only)
        add_domains(out, output, report);
    FILL(out, page_bottom, {"version", span_of(FORSALE_VERSION)});
}
