/*
 * Counts the hosts to which the listings send buyers. Most are brokers' sites, so the count shows
 * which brokers hold the domains in a report. Only memory can fail.
 */
#ifndef CLI_REPORT_CONTACTS_H
#define CLI_REPORT_CONTACTS_H

#include "cli/report/report.h"

/* Scores each host of a web or mail contact by the rows that name it. False when out of memory. */
bool contacts_rank_hosts(struct ranking *ranking, struct row *const *rows, size_t count);

#endif
