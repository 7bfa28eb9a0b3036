/*
 * Finds where the previous sweep ended, so that a report can say what changed since. A sweep is a
 * list of names looked up with `forsale lookup --json`. Its lines do not say which sweep they
 * belong to, so that is inferred in two steps:
 *
 *   - A run is a series of lookups in one log with no pause of more than an hour.
 *   - The latest sweep is the latest run, together with the runs that came within an hour before
 *     it, such as those for other brands. A run that a later one repeats is not part of it,
 *     unless the two are the same run, given twice.
 *
 * Start from {0}.
 */
#ifndef CLI_REPORT_SWEEPS_H
#define CLI_REPORT_SWEEPS_H

#include "base/buffer.h"
#include "cli/report/moment.h"
#include "cli/report/read/entry.h"

struct sweeps {
    struct buffer runs; /* an array of struct run */
    bool run_is_open;   /* cleared at the end of each log */
};

/* Returns the number of the run that a lookup belongs to, counted from 1. */
uint32_t sweeps_add_lookup(struct sweeps *sweeps, const struct entry *lookup, moment when);

/* Notes that two runs asked about the same name, and returns the later one. `first` may be 0. */
uint32_t sweeps_note_repeat(struct sweeps *sweeps, uint32_t first, uint32_t second);

/*
 * Returns the moment of the last lookup before the latest sweep, or 0 if there is none. This
 * reorders the runs, so no other call may follow.
 */
moment sweeps_previous_end(struct sweeps *sweeps);

#endif
