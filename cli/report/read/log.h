/*
 * Reads a log into a report. A log is a file of JSON lines, gzipped or not: an audit log, or the
 * output of `forsale scan --json` or `forsale lookup --json`. A damaged line is counted and
 * skipped, and a log that cannot be read is counted too, so that the report can say what it lacks.
 */
#ifndef CLI_REPORT_READ_LOG_H
#define CLI_REPORT_READ_LOG_H

#include "base/error.h"
#include "cli/report/report.h"

/* Version 0.2 could log 4096 listings in a line, each with up to 400 KB of escaped records. */
enum { LOG_LINE_MAX = 2000 << 20 };

enum log_outcome {
    LOG_READ,
    LOG_READ_WITH_GAPS, /* damaged lines were counted and skipped, or bytes replaced */
    LOG_FAILED,         /* whatever could be read still counts */
    LOG_NO_MEMORY,      /* the report can only be freed */
};

/*
 * Puts the paths in the order in which the logs should be read: the one that was last written to
 * comes last. Logs of the same age keep their order. This decides which of two answers is the later
 * one when their lines cannot tell (moment.h). Returns false when out of memory.
 */
bool log_sort_by_age(char **paths, size_t count);

/* "-" is standard input. Any outcome but LOG_READ comes with an error that names the place. */
enum log_outcome log_read(struct report *report, const char *path, struct error *error);

#endif
