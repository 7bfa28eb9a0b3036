#include "cli/report/format/chart.h"

/* The spans that a bar can stand for, shortest first. Each is a number of days or of months. */
static const struct unit {
    const char *name;
    time_t days;
    time_t months;
    size_t max_bars;
    size_t label_len;
} units[] = {
    {"day", 1, 0, CHART_MAX_BARS, 10},
    {"week", 7, 0, 260, 10},
    {"month", 0, 1, 180, 7},
    {"year", 0, 12, 200, 4},
    {"century", 0, 1200, CHART_MAX_BARS, 4},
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

static size_t round_up(size_t height)
{
    static const size_t steps[] = {2, 4, 6, 8, 10, 12, 16};
    for (size_t scale = 1;; scale *= 10)
        for (size_t i = 0; i < COUNT_OF(steps); i++)
            if (steps[i] * scale >= height)
                return steps[i] * scale;
}

void chart_lay_out(struct chart *chart, const struct report *report)
{
    const struct unit *unit = units;
    time_t first = report->tally.first, last = report->tally.last;
    while ((size_t)(index_of(unit, last) - index_of(unit, first)) >= unit->max_bars)
        unit++;
    time_t start = index_of(unit, first);
    chart->unit = unit->name;
    chart->count = (size_t)(index_of(unit, last) - start) + 1;
    for (size_t i = 0; i < chart->count; i++)
        chart->bars[i] = (struct bar){.label = label_of(unit, start + (time_t)i)};

    size_t highest = 0;
    for (size_t i = 0; i < report->tally.days.count; i++) {
        const struct day *day = report->tally.days.items[i];
        struct bar *bar = &chart->bars[index_of(unit, day->midnight) - start];
        bar->listed += day->counts.listed;
        bar->branded += day->counts.branded;
        bar->unknown += day->counts.unknown;
        highest = bar->listed + bar->unknown > highest ? bar->listed + bar->unknown : highest;
    }
    chart->top = round_up(highest);
}
