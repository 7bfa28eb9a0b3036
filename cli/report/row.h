/*
 * What a report knows about one domain. Lines may be added in any order, and a line that is added
 * twice changes nothing here; the counts, which must not count a message twice, are filled in
 * afterwards by tally.h. All text is safe (base/text.h).
 */
#ifndef CLI_REPORT_ROW_H
#define CLI_REPORT_ROW_H

#include "cli/registry.h"
#include "cli/report/prices.h"
#include "cli/report/read/entry.h"
#include "cli/report/samples.h"

/* The latest answers of each kind about a name. 0 stands for none. */
struct last_answers {
    moment listed;
    moment not_listed;
};

/* What happened to a listing since the report's baseline. */
enum change { CHANGE_NONE, CHANGE_NEW, CHANGE_RELISTED, CHANGE_REPRICED, CHANGE_WITHDRAWN };
enum { CHANGE_COUNT = CHANGE_WITHDRAWN + 1 };

struct row {
    struct table_entry entry;
    const char *domain;
    struct row *next;           /* among all rows of the report */
    struct row *twin;           /* the same name in the other table, listed or unlisted; or NULL */
    bool is_unlisted_lookalike; /* it has no offer, and is not one of the report's domains */
    bool is_in_period;          /* a message or a lookup in the report's period had it */
    bool has_mail;              /* a message in the period, which no earlier run told, had it */
    bool recheck_failed;
    /* These are set by report_finish. */
    bool is_printed;
    bool is_merged;        /* its mail counts for its twin, which is for sale by now */
    const char *tenant_of; /* for an unlisted lookalike, the shared host above it; or NULL */
    enum change change;
    enum status status; /* whether the name is for sale, by the latest answer */

    /* What earlier runs with the same state have told of it. */
    struct {
        bool is_known;
        bool is_withdrawn;
        bool is_filtered_out; /* by today's settings or --brand */
        unsigned flags;       /* of BRAND_FLAGS */
        struct span prices;
    } told;

    /* These cover all lines, also those before the period. */
    moment first_seen; /* INT64_MAX if every line that had the row was filtered out */
    struct last_answers answers;
    struct last_answers answers_before_baseline;
    struct prices prices;
    struct ranking brand;    /* the latest one: brand, tab, how it is imitated */
    struct ranking contacts; /* the latest ones, as in entry_listing */
    struct ranking notes;    /* the latest ones, as in entry_listing */
    unsigned flags_before_period;

    /* These cover the period. */
    unsigned roles;
    unsigned flags;
    unsigned reasons;
    struct ranking brands; /* with recipient_brands, a name can imitate several */
    time_t last_message;
    struct samples samples;
    uint32_t messages;
    uint32_t pitches;
    uint32_t dkim[DKIM_RESULT_COUNT];

    /* Working state of row_date_answer, of tally.c and of sweeps_note_repeat. */
    struct {
        time_t first_read;
        time_t latest;
        time_t rescan_start;
    } old_scans;
    uint32_t last_counted_message;
    uint32_t last_counted_pitch;
    uint32_t last_run;
};

void row_free(struct row *row);

/*
 * Returns the time at which DNS gave a line's answer about this row. Lines of the first release
 * have no `checked_at`, and then the message's own time has to serve.
 */
time_t row_date_answer(struct row *row, const struct entry *entry);

/* Adds the offer and the brand that an answer gave. */
void row_add_answer(struct row *row, const struct entry_listing *listing, moment when,
                    struct buffer *scratch);

/* Returns true if the row was listed, and the latest answer about it is "not listed". */
bool row_is_withdrawn(const struct row *row);

/* Returns the time of the latest answer about the row, or 0 if there is none. */
time_t row_checked_at(const struct row *row);

/* Returns the time of its latest message in the period, or else of its latest listing. */
time_t row_last_seen(const struct row *row);

#endif
