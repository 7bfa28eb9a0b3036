/*
 * The sentences that the text and the HTML report both say about the report as a whole. Running out
 * of memory shows in the buffer's `failed`.
 */
#ifndef CLI_REPORT_FORMAT_SUMMARY_H
#define CLI_REPORT_FORMAT_SUMMARY_H

#include "cli/report/report.h"

/* Adds the time that the report covers and what it is narrowed to, as a line without an end. */
void summary_add_period(struct buffer *out, const struct report *report);

/* Returns true if the report compares sweeps or a recheck with what came before. */
bool summary_has_changes(const struct report *report);

/* Adds the report's baseline in words, to follow the word "since". */
void summary_add_baseline(struct buffer *out, const struct report *report);

/* Adds a line for each reason why the report may not be the whole truth. */
void summary_add_caveats(struct buffer *out, const struct report *report);

#endif
