/*
 * The sentences that the text and the HTML report both say about the report as a whole. Running out
 * of memory shows in the buffer's `failed`.
 */
#ifndef REPORT_SUMMARY_H
#define REPORT_SUMMARY_H

#include "report/report.h"

/* Adds "1 message" or "2 messages". */
void summary_add_count(struct buffer *out, size_t count, const char *noun);

/* Adds the span of time that the report covers, as a line without an end. */
void summary_add_period(struct buffer *out, const struct report *report);

/* Adds a line for each reason why the report may not be the whole truth. */
void summary_add_caveats(struct buffer *out, const struct report *report);

#endif
