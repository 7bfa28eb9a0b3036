/* Takes a report's lines in, and weighs them. selection.c then picks the rows to show. */
#include "cli/report/report.h"

#include "cli/report/state/state.h"

enum { BRANDS_KEPT = 256 };

/* A line on its way into the report. */
struct line {
    const struct entry *entry;
    size_t position;
    bool is_in_period;
    struct message_key key; /* for a message in the period */
    bool has_row;
};

static moment start_of_period(const struct report *report)
{
    return moment_of(report->options.since, 0);
}

static void note_answer(struct last_answers *last, struct answer answer)
{
    moment *when = answer.is_listed ? &last->listed : &last->not_listed;
    *when = moment_later(*when, answer.when);
}

static struct row *find_row(struct report *report, bool is_unlisted, struct span domain)
{
    struct registry *rows = is_unlisted ? &report->unlisted_rows : &report->listed_rows;
    struct row *row = table_find(&rows->table, domain);
    /* A log that went through another tool may spell a name in capitals or in Unicode. */
    char name[HOST_SIZE];
    if (!row)
        row = registry_get(rows, need_host(domain, name) ? span_of(name) : domain, sizeof *row);
    if (row->domain)
        return row;
    row->domain = row->entry.key.ptr;
    row->is_unlisted_lookalike = is_unlisted;
    row->first_seen = INT64_MAX;
    row->next = report->rows;
    report->rows = row;
    row->twin = table_find(is_unlisted ? &report->listed_rows.table : &report->unlisted_rows.table,
                           row->entry.key);
    if (row->twin)
        row->twin->twin = row;
    if (report->state) {
        state_recall(report, row);
        if (state_has_row(report->state, !is_unlisted, row->entry.key))
            find_row(report, !is_unlisted, row->entry.key);
    }
    return row;
}

static void add_brands(struct row *row, const struct entry *entry,
                       const struct entry_listing *listing)
{
    if (listing->flags & FLAG_LOOKALIKE && listing->brand.len)
        ranking_offer(&row->brands, BRANDS_KEPT, 0, listing->brand);
    for (const struct entry_listing *found = entry->withheld; found; found = found->next)
        if (found->flags & FLAG_LOOKALIKE && host_span_is_within(found->domain, listing->domain))
            ranking_offer(&row->brands, BRANDS_KEPT, 0, found->brand);
}

static void add_sighting(struct report *report, struct line *line, struct row *row,
                         const struct entry_listing *listing)
{
    const struct entry *entry = line->entry;
    moment seen = moment_of(entry->time, line->position);
    row->first_seen = seen < row->first_seen ? seen : row->first_seen;
    if (!line->is_in_period) {
        row->flags_before_period |= listing->flags;
        return;
    }
    row->is_in_period = true;
    row->roles |= listing->roles;
    row->flags |= listing->flags & BRAND_FLAGS;
    add_brands(row, entry, listing);
    line->has_row = true;
    bool is_message = !entry->looked_up.len;
    /* A message that was told is told again if its domain is now known for more than it was. */
    if (is_message && report->state && state_note_sighting(report->state, entry, row) &&
        !report_is_new(report, row))
        return;
    row->flags |= listing->flags;
    row->reasons |= listing->reasons;
    if (!is_message)
        return;
    row->has_mail = true;
    if (entry->time > row->last_message)
        row->last_message = entry->time;
    samples_add(&row->samples, entry, line->key.message, &report->scratch);
    tally_add(&report->tally, line->key, entry, row, listing);
}

static void add_listings(struct report *report, struct line *line,
                         const struct entry_listing *first)
{
    bool is_unlisted = first == line->entry->unlisted_lookalikes;
    for (const struct entry_listing *listing = first; listing; listing = listing->next) {
        struct row *row = find_row(report, is_unlisted, listing->domain);
        moment when = moment_of(row_date_answer(row, line->entry), line->position);
        if (when < start_of_period(report) && !row->is_unlisted_lookalike)
            note_answer(&row->answers_before_baseline, (struct answer){when, .is_listed = true});
        row_add_answer(row, listing, when, &report->scratch);
        if (!listing->is_filtered_out)
            add_sighting(report, line, row, listing);
    }
}

static void add_lookup(struct report *report, struct line *line)
{
    const struct entry *entry = line->entry;
    struct report_totals *totals = &report->totals;
    if (line->is_in_period) {
        if (totals->lookups++ == 0 || entry->time < totals->first)
            totals->first = entry->time;
        if (entry->time > totals->last)
            totals->last = entry->time;
        totals->failed_lookups += entry->status == STATUS_UNKNOWN;
    }
    struct answer answer = {moment_of(entry->time, line->position), 0, entry->status == STATUS_YES};
    answer.run = sweeps_add_lookup(&report->sweeps, entry, answer.when);
    add_listings(report, line, entry->listings);
    if (entry->status != STATUS_UNKNOWN)
        answers_add(&report->answers, entry->looked_up, answer);
}

static void add_message(struct report *report, struct line *line)
{
    const struct entry *entry = line->entry;
    const struct engine *engine = report->judge.engine;
    moment when = moment_of(entry->checked_at ? entry->checked_at : entry->time, line->position);
    answers_add_message(&report->answers, entry, when, start_of_period(report),
                        engine ? engine->settings : NULL);
    add_listings(report, line, entry->listings);
    add_listings(report, line, entry->unlisted_lookalikes);
    if (line->is_in_period && !line->has_row &&
        !(report->state && state_note_sighting(report->state, entry, NULL)))
        tally_add(&report->tally, line->key, entry, NULL, NULL);
}

void report_add(struct report *report, struct entry *entry, struct arena *arena)
{
    const struct report_options *options = &report->options;
    struct line line = {.entry = entry,
                        .position = STATE_POSITIONS + ++report->totals.lines,
                        .is_in_period = entry->time >= options->since};
    report->totals.lines_before_period += !line.is_in_period;
    if (options->has_until && entry->time >= options->until) {
        report->totals.lines_after_period++;
        return;
    }
    if (line.is_in_period && !entry->looked_up.len)
        line.key = tally_key(entry, line.position);
    judge_entry(&report->judge, entry, arena);
    (entry->looked_up.len ? add_lookup : add_message)(report, &line);
}

static void find_repeated_runs(void *context, struct span name, struct answer answer)
{
    struct report *report = context;
    struct row *row = answer.run ? table_find(&report->listed_rows.table, name) : NULL;
    if (row)
        row->last_run = sweeps_note_repeat(&report->sweeps, row->last_run, answer.run);
}

static void find_baseline(struct report *report)
{
    report->baseline = start_of_period(report);
    report->has_baseline = report->options.has_since || report->state;
    if (report->has_baseline || report->totals.lookups == 0)
        return;
    answers_replay(&report->answers, find_repeated_runs, report);
    moment previous_end = sweeps_previous_end(&report->sweeps);
    report->has_baseline = previous_end != 0;
    report->baseline = report->has_baseline ? previous_end + 1 : 0;
}

static void give_answer_to_rows(void *context, struct span name, struct answer answer)
{
    struct report *report = context;
    struct row *row = table_find(&report->listed_rows.table, name);
    if (!row && report->state && state_has_row(report->state, false, name))
        row = find_row(report, false, name);
    if (row)
        note_answer(&row->answers, answer);
    if (row && answer.when < report->baseline)
        note_answer(&row->answers_before_baseline, answer);
    row = table_find(&report->unlisted_rows.table, name);
    if (row && !answer.is_listed)
        note_answer(&row->answers, answer);
}

void report_settle(struct report *report)
{
    find_baseline(report);
    answers_replay(&report->answers, give_answer_to_rows, report);
    answers_free(&report->answers);
    for (struct row *row = report->rows; row; row = row->next) {
        samples_choose(&row->samples);
        /* A row has the flags and the brand that the period gave it, if it gave any. */
        if (!row->is_in_period)
            row->flags = row->flags_before_period & BRAND_FLAGS;
        else if (row->flags_before_period & ~row->flags & FLAG_LOOKALIKE)
            ranking_free(&row->brand);
    }
}

void report_add_recheck(struct report *report, struct entry *entry, struct arena *arena)
{
    struct row *listed = table_find(&report->listed_rows.table, entry->looked_up);
    struct row *unlisted = table_find(&report->unlisted_rows.table, entry->looked_up);
    report->totals.rechecked_at = entry->checked_at;
    report->totals.failed_rechecks += entry->status == STATUS_UNKNOWN;
    /* This answer must win even if a log has one from a clock that was ahead of ours. */
    if (listed && row_checked_at(listed) > entry->checked_at)
        entry->checked_at = row_checked_at(listed);
    struct line line = {
        .entry = entry, .position = STATE_POSITIONS + ++report->totals.lines, .is_in_period = true};
    if (entry->listings) {
        judge_entry(&report->judge, entry, arena);
        add_listings(report, &line, entry->listings);
        return;
    }
    struct row *rows[] = {listed, unlisted};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i] && entry->status == STATUS_NO)
            rows[i]->answers.not_listed = moment_of(entry->checked_at, line.position);
        else if (rows[i])
            rows[i]->recheck_failed = true;
}

void report_free(struct report *report)
{
    registry_free(&report->judge.recent);
    spill_free(&report->tally.spill);
    registry_free(&report->tally.days);
    free(report->shown.rows);
    ranking_free(&report->contact_hosts);
    for (struct row *row = report->rows; row; row = row->next)
        row_free(row);
    registry_free(&report->listed_rows);
    registry_free(&report->unlisted_rows);
    answers_free(&report->answers);
    buffer_free(&report->sweeps.runs);
    registry_free(&report->protected);
    registry_free(&report->parents);
    buffer_free(&report->scratch);
}
