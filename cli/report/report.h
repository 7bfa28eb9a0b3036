/*
 * Sums up the lines of logs, by domain and by day. Start from {0} with the options set, and then:
 *
 *   1. report_add each line, in any order (read/log.h does that for a file);
 *   2. report_settle, which weighs the lines against each other;
 *   3. if wanted, report_recheck;
 *   4. report_finish, after which the results can be read and formatted (format/format.h).
 *
 * Memory grows with the domains and days, and not with the lines. A step that runs out of memory
 * ends the program (need.h).
 */
#ifndef CLI_REPORT_REPORT_H
#define CLI_REPORT_REPORT_H

#include "cli/report/answers.h"
#include "cli/report/read/judge.h"
#include "cli/report/sweeps.h"
#include "cli/report/tally.h"

struct report_options {
    time_t since; /* the period starts at this time */
    time_t until; /* and ends just before this one */
    bool has_since;
    bool has_until;
    bool new_only;       /* show only the rows that were first seen in the period */
    bool unlisted_only;  /* the formats show the unlisted lookalikes in place of the domains */
    bool prints_domains; /* what the format does with the two tables */
    bool prints_unlisted;
    bool is_feed;       /* show only the rows that may be blocked (feed.h) */
    unsigned flags;     /* if not 0, show only the rows that have one of these */
    const char *brands; /* for display, the brands to which the judge is narrowed; or NULL */
};

struct row_counts {
    size_t domains;
    size_t new_domains;
    size_t lookalikes;
    size_t own_domains;
    size_t pitched;
    size_t repriced;
};

struct report_totals {
    size_t skipped_lines;
    size_t unread_logs;
    size_t lines;               /* that were added */
    size_t lines_before_period; /* of those */
    size_t lines_after_period;
    size_t printed_rows;

    size_t lookups; /* in the period */
    size_t failed_lookups;
    time_t first; /* of those and, after report_finish, of the messages */
    time_t last;

    time_t rechecked_at; /* 0 without a recheck */
    size_t failed_rechecks;

    struct row_counts shown;    /* all the rows in `domains` */
    struct row_counts for_sale; /* those that are not withdrawn */
    size_t changes[CHANGE_COUNT];
};

struct row_list {
    struct row **rows;
    size_t count;
};

struct report {
    struct report_options options;
    struct judge judge;
    struct state *state; /* if set, only what its earlier runs have not told is shown */

    /* The results. */
    struct report_totals totals;
    struct tally tally;
    struct row_list shown;   /* a feed has only this; otherwise the lists below are parts of it */
    struct row_list domains; /* own domains, lookalikes, the rest, the withdrawn; by messages */
    struct row_list unlisted_lookalikes; /* tenants last; by messages */
    struct row_list tenants;             /* the end of unlisted_lookalikes */
    struct ranking contact_hosts;        /* scored by the number of rows that name the host */
    /*
     * Changes are reported since this moment: the start of the period, or the end of the previous
     * sweep.
     */
    moment baseline;
    bool has_baseline;

    struct row *rows; /* of both tables */
    struct registry listed_rows;
    struct registry unlisted_rows;
    struct answers answers;
    struct sweeps sweeps;
    struct registry protected; /* for feed.h: with every customer's brands */
    struct registry parents;
    struct buffer scratch;
};

/* The judge may change the entry, and allocates from the entry's arena. */
void report_add(struct report *report, struct entry *entry, struct arena *arena);

void report_settle(struct report *report);

/*
 * Asks DNS now about every row that would be shown, for today's prices and for what was withdrawn.
 * A lookup that fails leaves its row as the logs have it, and is counted.
 */
void report_recheck(struct report *report);

/* Adds the lookup of a row to a settled report. Its answer counts as the latest of all. */
void report_add_recheck(struct report *report, struct entry *entry, struct arena *arena);

/* Returns true if the options let a row of a settled report be shown. */
bool report_shows(const struct report *report, const struct row *row);

void report_finish(struct report *report);

/*
 * Returns true if there is a baseline, and no log has the domain before it. With a state, returns
 * true if the domain was never told, or not as what it now is: listed, a lookalike, or our own.
 */
bool report_is_new(const struct report *report, const struct row *row);

void report_free(struct report *report);

#endif
