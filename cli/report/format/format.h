/*
 * The output formats of a finished report. A format hands its output to a sink piece by piece, so a
 * long report is never held in memory whole. Only memory can fail.
 */
#ifndef CLI_REPORT_FORMAT_FORMAT_H
#define CLI_REPORT_FORMAT_FORMAT_H

#include "cli/report/report.h"

struct report_sink {
    void (*write)(void *context, struct span bytes);
    void *context;
};

/* False when memory ran out, in which case the output is not to be used. */
typedef bool report_format(const struct report *report, struct report_sink sink);

report_format report_as_text, report_as_csv, report_as_json, report_as_html;

/* Hands what `out` holds to the sink, and empties it. */
static inline void report_flush(struct buffer *out, struct report_sink sink)
{
    sink.write(sink.context, buffer_span(out));
    buffer_clear(out);
}

/* Flushes and frees `out`. Returns false if it ever ran out of memory. */
static inline bool report_close(struct buffer *out, struct report_sink sink)
{
    bool ok = !out->failed;
    report_flush(out, sink);
    buffer_free(out);
    return ok;
}

#endif
