/*
 * Reads and writes times in the forms that the audit log and --since use. Everything is UTC, from
 * 1970 to 9999. A parser returns false for anything else.
 */
#ifndef BASE_TIMESTAMP_H
#define BASE_TIMESTAMP_H

#include <time.h>

#include "base/buffer.h"

enum { SECONDS_PER_DAY = 24 * 60 * 60 };

/* A date, perhaps followed by a time and a zone as in RFC 3339. False for one that cannot exist. */
bool timestamp_parse(struct span text, time_t *time);

/* As timestamp_parse, or a number of hours, days or weeks before `now`: 36h, 7d, 2w. */
bool timestamp_parse_since(struct span text, time_t now, time_t *time);

struct timestamp {
    char text[32];
};

struct timestamp timestamp_full(time_t time);   /* 2026-12-20T09:30:00Z */
struct timestamp timestamp_minute(time_t time); /* 2026-12-20 09:30 */
struct timestamp timestamp_date(time_t time);   /* 2026-12-20 */

#endif
