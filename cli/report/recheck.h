/*
 * Asks DNS now about every row that a report would show, so that the report has today's prices and
 * knows what was withdrawn. A lookup that fails leaves its row as the logs have it, and is counted.
 */
#ifndef CLI_REPORT_RECHECK_H
#define CLI_REPORT_RECHECK_H

#include "cli/report/report.h"

struct recheck_progress {
    void (*show)(void *context, size_t done, size_t total);
    void *context;
};

/* The report must be settled, and the engine must have DNS. Returns false when out of memory. */
bool recheck_rows(struct report *report, const struct engine *engine,
                  struct recheck_progress progress);

#endif
