/*
 * Decides which rows go into a feed. A feed is for blocking, and blocking a name blocks all that is
 * below it. So it never has a name that is ours, an exception, shared with strangers, or above one
 * of those. The report must have settings.
 */
#ifndef CLI_REPORT_FEED_H
#define CLI_REPORT_FEED_H

#include "cli/report/report.h"

/* Call it once, before feed_admits. */
void feed_prepare(struct report *report);

bool feed_admits(const struct report *report, const struct row *row);

/* Leaves each name once in `shown`, in order, so that two feeds compare well. */
void feed_finish(struct report *report);

#endif
