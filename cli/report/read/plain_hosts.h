/*
 * Reads the hosts of a line without the JSON parser. They are most of a line's bytes, and reading
 * them here is several times faster. It only works if they stand exactly as output/json.c writes
 * them. If they do not, nothing is read, and the JSON parser gets the whole line.
 */
#ifndef CLI_REPORT_READ_PLAIN_HOSTS_H
#define CLI_REPORT_READ_PLAIN_HOSTS_H

#include "cli/report/read/entry.h"

/* A line without its hosts. Together the two parts have an empty array in the hosts' place. */
struct line_parts {
    struct span before;
    struct span after;
};

/* Puts the hosts into `entry`, and returns the rest of the line for the JSON parser. */
struct line_parts plain_hosts_take(struct entry *entry, struct span json, struct arena *arena);

#endif
