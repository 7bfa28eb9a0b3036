/* Reads an audit log, gzipped or not, into a report. */
#ifndef REPORT_READ_LOG_H
#define REPORT_READ_LOG_H

#include "base/error.h"
#include "report/report.h"

enum { LOG_LINE_MAX = 16 << 20 };

enum log_outcome {
    LOG_READ,
    LOG_READ_WITH_GAPS, /* damaged lines were counted and skipped, or bytes replaced */
    LOG_FAILED,         /* whatever could be read still counts */
    LOG_NO_MEMORY,      /* the report can only be freed */
};

/* "-" is standard input. Any outcome but LOG_READ comes with an error that names the place. */
enum log_outcome log_read(struct report *report, const char *path, struct error *error);

#endif
