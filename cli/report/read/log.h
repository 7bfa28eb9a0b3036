/*
 * Reads logs into a report. A log is a file of JSON lines, gzipped or not: an audit log, or the
 * output of `forsale scan --json` or `forsale lookup --json`. Damaged lines and logs that cannot be
 * read are named on standard error, and counted so that the report can say what it lacks.
 */
#ifndef CLI_REPORT_READ_LOG_H
#define CLI_REPORT_READ_LOG_H

#include "cli/report/report.h"

/*
 * The log that was last written to is read last, and logs of one age keep their order. This decides
 * which of two answers is the later one when their lines cannot tell (moment.h). "-" is standard
 * input.
 */
void logs_read(struct report *report, char *const *paths, size_t count);

#endif
