/*
 * Puts the results of a scan into words. The functions for one message print on standard output,
 * and return false when out of memory.
 */
#ifndef CLI_SCAN_PRINT_H
#define CLI_SCAN_PRINT_H

#include "check/result.h"

/* What a whole scan came to. */
struct scan_totals {
    size_t messages;
    size_t statuses[STATUS_COUNT];
    size_t skipped;       /* by skip_recipients; they have no status */
    size_t unanswered;    /* messages with a name that DNS did not answer for */
    size_t plain_reports; /* messages that --attached checked as they are */
    size_t bad_inputs;
    size_t other_files;          /* that hold no mail */
    struct buffer other_example; /* the name of the first of them, as safe text */
};

/* Prints the status and its reason, and then each listing. */
bool scan_print_result(const struct result *result);

/* Prints each host and its roles, for a scan without DNS. */
bool scan_print_hosts(const struct result *result);

/* Prints the totals on standard error. */
void scan_print_totals(const struct scan_totals *totals, bool used_dns);

#endif
