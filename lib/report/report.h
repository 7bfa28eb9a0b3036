/*
 * Sums audit-log entries up by domain and by day: add them in any order, finish, then read the
 * fields. Memory grows with domains and days, not with entries. All text is safe (base/text.h).
 * Start from {0}, with the options set. One thread at a time.
 */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "report/prices.h"
#include "report/read/entry.h"

enum { SAMPLES_KEPT = 3, CONTACT_HOSTS_KEPT = 10, BRAND_FLAGS = FLAG_LOOKALIKE | FLAG_OWN_DOMAIN };

struct row {
    struct table_entry entry;
    struct row *next;
    const char *domain;
    size_t last_entry; /* so that a line that repeats a domain counts once */

    /* These two look back before `since` too. */
    time_t first_seen;
    struct prices prices;

    time_t last_seen;
    size_t messages;
    unsigned roles;
    unsigned flags;
    size_t dkim[DKIM_RESULT_COUNT];
    /* Scored by time, so the best is the latest. */
    struct ranking brand;    /* brand, tab, how it is imitated */
    struct ranking contacts; /* as in entry_listing */
    struct ranking notes;    /* as in entry_listing */
    struct ranking samples;  /* queue ID, tab, server, tab, source */
};

struct day {
    struct table_entry entry;
    struct day *next;
    time_t midnight;
    size_t listed;  /* messages with a listing */
    size_t branded; /* of those, with a lookalike or an own domain */
    size_t unknown;
};

struct report_totals {
    size_t messages; /* logged since `since`, whatever their status */
    size_t listed;
    size_t unknown;
    time_t first; /* of those messages */
    time_t last;
    size_t skipped_lines;
    size_t unread_logs;
    /* These count the rows that are shown. */
    size_t domains;
    size_t new_domains;
    size_t lookalikes;
    size_t own_domains;
    size_t repriced;
};

struct report {
    bool has_since;
    time_t since;
    bool new_only;

    struct report_totals totals;
    struct row **rows;            /* own domains, lookalikes, the rest; each by messages */
    struct day *days;             /* in order; only those with a listing or an unknown */
    struct ranking contact_hosts; /* scored by the number of rows that name the host */

    struct arena arena;
    struct table row_table;
    struct table day_table;
    struct row *all_rows;
    size_t entries;
    struct buffer scratch;
};

/* Both are false when out of memory, after which the report can only be freed. */
bool report_add(struct report *report, const struct entry *entry);
bool report_finish(struct report *report);

/* True if there is a `since`, and no log has the domain before it. */
bool report_is_new(const struct report *report, const struct row *row);

void report_free(struct report *report);

#endif
