/* The formats of a finished report. Each writes row by row, so it is never held whole. */
#ifndef CLI_REPORT_FORMAT_FORMAT_H
#define CLI_REPORT_FORMAT_FORMAT_H

#include <stdio.h>

#include "cli/report/report.h"

struct output;
typedef void report_format(struct buffer *out, const struct report *report, struct output *output);

report_format report_as_text, report_as_csv, report_as_json, report_as_html;

/* These need a report with the option is_feed. */
report_format report_as_list, report_as_rpz, report_as_misp;

/* A failure shows in ferror. */
void report_write(FILE *stream, const struct report *report, report_format *format);

#endif
