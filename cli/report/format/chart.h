/*
 * Lays a report's days out as the bars of a chart. A bar stands for one day, or for a week, month
 * or year if the report covers a long time. Nothing here can fail.
 */
#ifndef CLI_REPORT_FORMAT_CHART_H
#define CLI_REPORT_FORMAT_CHART_H

#include "base/timestamp.h"
#include "cli/report/report.h"

enum { CHART_MAX_BARS = 2 * 366 };

struct bar {
    struct timestamp label; /* the date on which its span starts */
    size_t listed;
    size_t branded;
    size_t unknown;
};

struct chart {
    const char *unit; /* "day", "week" and so on */
    size_t count;
    size_t top; /* where the scale ends: a round, even number that no bar exceeds */
    struct bar bars[CHART_MAX_BARS];
};

/* The bars cover all logged messages, so quiet days show too. The report must have a message. */
void chart_lay_out(struct chart *chart, const struct report *report);

#endif
