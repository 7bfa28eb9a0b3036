/* Asks DNS about the rows of a settled report. */
#include "check/inquiry_batch.h"
#include "cli/report/report.h"
#include "cli/scan/progress_bar.h"
#include "output/json.h"

struct recheck {
    struct report *report;
    struct progress_bar bar;
    struct registry names;
    size_t done;
};

/* The answer takes the same way into the report as a line of `forsale lookup --json`. */
static void add_answer(void *context, const struct inquiry *inquiry)
{
    struct recheck *recheck = context;
    struct buffer line = {0};
    struct arena arena = {0};
    struct entry entry;
    json_add_inquiry(&line, inquiry);
    if (entry_parse(&entry, need_span(&line), &arena) == ENTRY_VALID)
        report_add_recheck(recheck->report, &entry, &arena);
    arena_free(&arena);
    buffer_free(&line);
    size_t done = ++recheck->done, total = recheck->names.count;
    progress_bar_show(&recheck->bar, done, total, "rechecked: %zu of %zu", done, total);
}

void report_recheck(struct report *report)
{
    /* The names are gathered first, since the answers change which rows are shown. */
    struct recheck recheck = {.report = report, .bar = progress_bar_start()};
    for (const struct row *row = report->rows; row; row = row->next) {
        /* A damaged log can give a row a name that is no host name. */
        char name[HOST_SIZE];
        if (report_shows(report, row) && need_host(row->entry.key, name))
            registry_get(&recheck.names, span_of(name), sizeof(struct table_entry));
    }
    struct inquiry_batch batch = {
        .engine = report->judge.engine, .receive = add_answer, .context = &recheck};
    for (size_t i = 0; i < recheck.names.count; i++)
        inquiry_batch_add(&batch, ((struct table_entry *)recheck.names.items[i])->key.ptr);
    inquiry_batch_flush(&batch);
    progress_bar_hide(&recheck.bar);
    registry_free(&recheck.names);
    if (report->totals.failed_rechecks)
        cli_error(EX_OK, "DNS gave no answer for %zu of the rows; they stand as the logs have them",
                  report->totals.failed_rechecks);
}
