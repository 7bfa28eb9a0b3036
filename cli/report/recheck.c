#include "cli/report/recheck.h"

#include "check/inquiry_batch.h"
#include "output/json.h"

struct recheck {
    struct report *report;
    struct recheck_progress progress;
    struct buffer names; /* a line for each */
    size_t total;
    size_t done;
    bool out_of_memory;
};

/* The answer takes the same way into the report as a line of `forsale lookup --json`. */
static void add_answer(void *context, const struct inquiry *inquiry)
{
    struct recheck *recheck = context;
    struct buffer line = {0};
    struct arena arena = {0};
    struct entry entry;
    json_add_inquiry(&line, inquiry);
    recheck->out_of_memory = recheck->out_of_memory || line.failed ||
                             entry_parse(&entry, buffer_span(&line), &arena) != ENTRY_VALID ||
                             !report_add_recheck(recheck->report, &entry, &arena);
    arena_free(&arena);
    buffer_free(&line);
    recheck->progress.show(recheck->progress.context, ++recheck->done, recheck->total);
}

/* A lookalike that was withdrawn is shown in both tables, but is asked about only once. */
static bool is_shown_as_domain_too(const struct report *report, const struct row *row)
{
    const struct row *listed = table_find(&report->listed_rows.by_domain, row->entry.key);
    return listed && listed != row && report_shows(report, listed);
}

static void add_names(struct recheck *recheck, const struct row_table *table)
{
    for (const struct row *row = table->first; row; row = row->next) {
        if (!report_shows(recheck->report, row) || is_shown_as_domain_too(recheck->report, row))
            continue;
        /* A damaged log can give a row a name that is no host name. */
        char name[HOST_SIZE];
        enum host_kind kind = host_parse(row->entry.key, name);
        recheck->out_of_memory |= kind == HOST_NO_MEMORY;
        if (kind == HOST_NAME) {
            buffer_printf(&recheck->names, "%s\n", name);
            recheck->total++;
        }
    }
}

bool recheck_rows(struct report *report, const struct engine *engine,
                  struct recheck_progress progress)
{
    /* The names are gathered first, since the answers change which rows are shown. */
    struct recheck recheck = {.report = report, .progress = progress};
    add_names(&recheck, &report->listed_rows);
    add_names(&recheck, &report->unlisted_rows);
    struct inquiry_batch *batch = inquiry_batch_new(engine, add_answer, &recheck);
    recheck.out_of_memory |= !batch || recheck.names.failed;
    for (struct span names = buffer_span(&recheck.names); names.len && !recheck.out_of_memory;) {
        char name[HOST_SIZE];
        span_copy(span_cut(&names, '\n'), name, sizeof name);
        inquiry_batch_add(batch, name);
    }
    inquiry_batch_close(batch);
    buffer_free(&recheck.names);
    return !recheck.out_of_memory;
}
