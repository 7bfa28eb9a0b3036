/* The formats of a finished report. Each writes row by row, so it is never held whole. */
#ifndef CLI_REPORT_FORMAT_FORMAT_H
#define CLI_REPORT_FORMAT_FORMAT_H

#include <stdio.h>

#include "cli/report/report.h"

typedef void report_format(FILE *stream, const struct report *report);

report_format report_as_text, report_as_csv, report_as_json, report_as_html;

/* These need a report with the option is_feed. */
report_format report_as_list, report_as_rpz, report_as_misp;

/* Writes what `out` holds, and empties it. A failure shows in ferror. */
static inline void report_flush(struct buffer *out, FILE *stream)
{
    fwrite(need_span(out).ptr, 1, out->len, stream);
    buffer_clear(out);
}

static inline void report_close(struct buffer *out, FILE *stream)
{
    report_flush(out, stream);
    buffer_free(out);
}

#endif
