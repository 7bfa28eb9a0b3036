/*
 * What the earlier runs of `report --state` have told. Only what a run printed counts, so a filter
 * hides nothing from a later run without it. The store has three kinds of line:
 *
 *   mHASHES               a message named a domain, and which delivery of it that was
 *   listed NAME ...       a row as it was last told, and likewise "unlisted"
 *   log HEAD ...          how far a log was read (bookmark.h)
 *
 * Released states must open in every later version, so neither the lines nor the hashes may change
 * without a new version in store.c.
 */
#ifndef CLI_REPORT_STATE_STATE_H
#define CLI_REPORT_STATE_STATE_H

#include "cli/report/report.h"
#include "cli/report/state/store.h"

/* A recalled row's answers take the positions (moment.h) below this, and lines those above. */
enum { STATE_POSITIONS = 4 * PRICES_KEPT + 1 };

struct state {
    struct store store;
    uint64_t view; /* a hash of the options and settings that decide what a line comes to */
    struct buffer sightings; /* the new ones, which are stored if their rows are printed */
    struct registry joined;  /* the deliveries that took the place of a told copy */
    struct buffer line;
};

/*
 * The report must have settings. `since` is that option as it was typed, or NULL. Call state_close
 * whatever the status.
 */
int state_open(struct state *state, const char *path, const struct report *report,
               const char *since);

bool state_has_row(struct state *state, bool is_unlisted, struct span name);

/* Fills a row that was just made with what was told of it, if anything. */
void state_recall(struct report *report, struct row *row);

/*
 * Notes that a message named a row's domain, or none if `row` is NULL. Returns true if an earlier
 * run told that. Messages are told apart as in tally.h.
 */
bool state_note_sighting(struct state *state, const struct entry *entry, const struct row *row);

/* Puts what a finished report prints into the store. */
void state_remember(const struct report *report);

void state_close(struct state *state);

#endif
