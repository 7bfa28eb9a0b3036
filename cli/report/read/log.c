#include "cli/report/read/log.h"

#include <sys/stat.h>

#include "cli/report/state/bookmark.h"

/* Version 0.2 could log 4096 listings in a line, each with up to 400 KB of escaped records. */
enum { LOG_LINE_MAX = 2000 << 20 };

struct lines {
    size_t count;
    size_t first;
};

struct log {
    const char *path;
    time_t written;  /* when it was last written to */
    size_t position; /* on the command line */
    size_t line;
    struct lines with[ENTRY_TOO_NEW + 1]; /* each verdict */
    struct lines not_utf8;
    bool has_torn_entry;
    bool is_resumed;
};

static void count_line(const struct log *log, struct lines *lines)
{
    if (lines->count++ == 0)
        lines->first = log->line;
}

static enum entry_verdict add_entry(struct report *report, struct log *log, struct span json)
{
    struct arena arena = {0};
    struct entry entry;
    enum entry_verdict verdict = entry_parse(&entry, json, &arena);
    /* Lookups of the first release carry no time at all. */
    if (entry.looked_up.len && !entry.checked_at)
        entry.time = entry.checked_at = log->written;
    if (verdict == ENTRY_VALID)
        report_add(report, &entry, &arena);
    if (verdict != ENTRY_DAMAGED)
        count_line(log, &log->with[verdict]);
    if (entry.has_invalid_bytes)
        count_line(log, &log->not_utf8);
    arena_free(&arena);
    return verdict;
}

/* Returns false if the line is damaged. */
static bool add_line(struct report *report, struct log *log, struct span line)
{
    if (line.len == 0 || add_entry(report, log, line) != ENTRY_DAMAGED)
        return true;
    /* A write that was cut short leaves no line end, so a whole entry may follow on the line. */
    log->has_torn_entry |= span_starts(line, ENTRY_START);
    bool is_whole = true;
    while (line.len) {
        size_t len = 1 + span_find_text(span_skip(line, 1), ENTRY_START);
        is_whole &= add_entry(report, log, span_first(line, len)) != ENTRY_DAMAGED;
        line = span_skip(line, len);
    }
    return is_whole;
}

/* Says what was wrong with the lines. Fails if the log as a whole cannot be trusted. */
static int tell_faults(const struct log *log)
{
    const char *name = input_name(log->path);
    struct lines damaged = log->with[ENTRY_DAMAGED];
    if (log->with[ENTRY_TOO_NEW].count)
        return cli_error(EX_NOINPUT,
                         "%s:%zu: written in a later format; report with a newer forsale", name,
                         log->with[ENTRY_TOO_NEW].first);
    bool is_one_torn_entry = damaged.count == 1 && log->has_torn_entry;
    if (damaged.count && !log->with[ENTRY_VALID].count && !is_one_torn_entry && !log->is_resumed)
        return cli_error(
            EX_NOINPUT,
            "%s: is not an audit log, as no line is an entry in its JSON format; for stored "
            "mail, run: forsale scan --json PATH | forsale report -",
            name);
    if (damaged.count)
        return cli_error(EX_OK, "%s:%zu: skipped %zu torn or damaged %s", name, damaged.first,
                         damaged.count, damaged.count == 1 ? "line" : "lines, this one first");
    if (log->not_utf8.count)
        cli_error(EX_OK, "%s:%zu: is not UTF-8, so some letters are lost; save the log as UTF-8",
                  name, log->not_utf8.first);
    return EX_OK;
}

static void add_lines(struct report *report, struct log *log, struct input *input,
                      const struct bookmark *mark)
{
    bool ends_torn = false;
    for (struct span line; input_read_line(input, LOG_LINE_MAX, &line);) {
        log->line++;
        bool is_whole = add_line(report, log, span_trim(line));
        if (!is_whole)
            count_line(log, &log->with[ENTRY_DAMAGED]);
        ends_torn = !is_whole && span_starts(line, "{");
    }
    /* A last line that is still being written is left to the next run. */
    log->with[ENTRY_DAMAGED].count -= ends_torn && bookmark_is_passed(mark, input);
    report->sweeps.run_is_open = false;
    report->totals.skipped_lines += log->with[ENTRY_DAMAGED].count + log->with[ENTRY_TOO_NEW].count;
}

static int read_log(struct report *report, struct log *log)
{
    struct error error;
    struct input *input = input_open(log->path, &error);
    if (!input)
        return cli_error(EX_NOINPUT, "%s", error.text);
    struct bookmark mark = {0};
    if (report->state && strcmp(log->path, "-") != 0)
        mark = bookmark_resume(report->state, input);
    log->line = mark.lines;
    log->is_resumed = mark.lines > 0;
    size_t left_out = report->totals.lines_after_period;
    if (!mark.is_read)
        add_lines(report, log, input, &mark);
    bookmark_end(&mark, input, log->line);
    int status =
        input_close(input, &error) ? tell_faults(log) : cli_error(EX_NOINPUT, "%s", error.text);
    /* What lay past --until has yet to be told. */
    if (status == EX_OK && report->totals.lines_after_period == left_out)
        bookmark_save(report->state, &mark);
    return status;
}

/* Standard input, and a file that cannot be examined, count as written now. */
static time_t time_written(const char *path)
{
    struct stat status;
    time_t now = time(NULL);
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || status.st_mtime < 0)
        return now;
    return status.st_mtime < now ? status.st_mtime : now;
}

static int compare_ages(const void *left, const void *right)
{
    const struct log *a = left, *b = right;
    if (a->written != b->written)
        return a->written < b->written ? -1 : 1;
    return a->position < b->position ? -1 : 1;
}

void logs_read(struct report *report, char *const *paths, size_t count)
{
    struct log *logs = or_exit(calloc(count, sizeof *logs));
    for (size_t i = 0; i < count; i++)
        logs[i] = (struct log){.path = paths[i], .written = time_written(paths[i]), .position = i};
    qsort(logs, count, sizeof *logs, compare_ages);
    for (size_t i = 0; i < count; i++)
        report->totals.unread_logs += read_log(report, &logs[i]) != EX_OK;
    free(logs);
}
