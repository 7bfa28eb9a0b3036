/*
 * Prints the result of a scanned message in words, on standard output. Each function returns false
 * when out of memory.
 */
#ifndef CLI_SCAN_PRINT_H
#define CLI_SCAN_PRINT_H

#include "check/result.h"

/* Prints the status and its reason, and then each listing. */
bool scan_print_result(const struct result *result);

/* Prints each host and its roles, for a scan without DNS. */
bool scan_print_hosts(const struct result *result);

#endif
