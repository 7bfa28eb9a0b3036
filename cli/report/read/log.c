#include "cli/report/read/log.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "base/input.h"

struct reading {
    struct report *report;
    time_t written; /* when the log was last written to */
    size_t line;
    size_t verdicts[ENTRY_NO_MEMORY + 1];
    size_t first_line_with[ENTRY_NO_MEMORY + 1];
    bool has_torn_entry;
    size_t first_line_not_utf8;
};

static enum entry_verdict add_entry(struct reading *reading, struct span json)
{
    struct arena arena = {0};
    struct entry entry;
    enum entry_verdict verdict = entry_parse(&entry, json, &arena);
    /* Lookups of the first release carry no time at all. */
    if (entry.looked_up.len && !entry.checked_at)
        entry.time = entry.checked_at = reading->written;
    if (verdict == ENTRY_VALID && !report_add(reading->report, &entry, &arena))
        verdict = ENTRY_NO_MEMORY;
    if (entry.has_invalid_bytes && !reading->first_line_not_utf8)
        reading->first_line_not_utf8 = reading->line;
    arena_free(&arena);
    return verdict;
}

static void count(struct reading *reading, enum entry_verdict verdict)
{
    if (reading->verdicts[verdict]++ == 0)
        reading->first_line_with[verdict] = reading->line;
}

/* A write that was cut short leaves no line end, so a whole entry may follow on the same line. */
static void add_pieces(struct reading *reading, struct span line)
{
    bool damaged = false;
    while (line.len && !reading->verdicts[ENTRY_NO_MEMORY]) {
        size_t len = 1 + span_find_text(span_skip(line, 1), ENTRY_START);
        enum entry_verdict verdict = add_entry(reading, span_first(line, len));
        if (verdict != ENTRY_DAMAGED || !damaged)
            count(reading, verdict);
        damaged |= verdict == ENTRY_DAMAGED;
        line = span_skip(line, len);
    }
}

static void add_line(struct reading *reading, struct span line)
{
    reading->line++;
    if (line.len > LOG_LINE_MAX) {
        count(reading, ENTRY_DAMAGED);
        return;
    }
    line = span_trim(line);
    if (line.len == 0)
        return;
    enum entry_verdict verdict = add_entry(reading, line);
    if (verdict != ENTRY_DAMAGED) {
        count(reading, verdict);
        return;
    }
    reading->has_torn_entry |= span_starts(line, ENTRY_START);
    add_pieces(reading, line);
}

static enum log_outcome outcome_of(const struct reading *reading, const char *name,
                                   struct error *error)
{
    size_t damaged = reading->verdicts[ENTRY_DAMAGED];
    if (reading->verdicts[ENTRY_TOO_NEW]) {
        error_set(error, "%s:%zu: written in a later format; report with a newer forsale", name,
                  reading->first_line_with[ENTRY_TOO_NEW]);
        return LOG_FAILED;
    }
    bool is_one_torn_entry = damaged == 1 && reading->has_torn_entry;
    if (damaged && !reading->verdicts[ENTRY_VALID] && !is_one_torn_entry) {
        error_set(error,
                  "%s: is not an audit log, as no line is an entry in its JSON format; for stored "
                  "mail, run: forsale scan --json PATH | forsale report -",
                  name);
        return LOG_FAILED;
    }
    if (damaged == 0 && !reading->first_line_not_utf8)
        return LOG_READ;
    size_t first = reading->first_line_with[ENTRY_DAMAGED];
    if (damaged == 0)
        error_set(error, "%s:%zu: is not UTF-8, so some letters are lost; save the log as UTF-8",
                  name, reading->first_line_not_utf8);
    else if (damaged == 1)
        error_set(error, "%s:%zu: skipped 1 torn or damaged line", name, first);
    else
        error_set(error, "%s:%zu: skipped %zu torn or damaged lines, this one first", name, first,
                  damaged);
    return LOG_READ_WITH_GAPS;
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

struct dated_path {
    char *path;
    time_t written;
    size_t position;
};

static int compare_paths(const void *left, const void *right)
{
    const struct dated_path *a = left, *b = right;
    if (a->written != b->written)
        return a->written < b->written ? -1 : 1;
    return a->position < b->position ? -1 : 1;
}

bool log_sort_by_age(char **paths, size_t count)
{
    struct dated_path *dated = calloc(count, sizeof *dated);
    if (!dated)
        return false;
    for (size_t i = 0; i < count; i++)
        dated[i] = (struct dated_path){paths[i], time_written(paths[i]), i};
    qsort(dated, count, sizeof *dated, compare_paths);
    for (size_t i = 0; i < count; i++)
        paths[i] = dated[i].path;
    free(dated);
    return true;
}

enum log_outcome log_read(struct report *report, const char *path, struct error *error)
{
    struct reading reading = {.report = report, .written = time_written(path)};
    struct input *input = input_open(path, error);
    struct span line;
    while (input && !reading.verdicts[ENTRY_NO_MEMORY] &&
           input_read_line(input, LOG_LINE_MAX, &line))
        add_line(&reading, line);
    sweeps_end_log(&report->sweeps);
    bool whole = input && input_close(input, error);
    if (reading.verdicts[ENTRY_NO_MEMORY]) {
        error_set(error, "%s:%zu: out of memory", input_name(path), reading.line);
        return LOG_NO_MEMORY;
    }
    enum log_outcome outcome = whole ? outcome_of(&reading, input_name(path), error) : LOG_FAILED;
    report->totals.skipped_lines +=
        reading.verdicts[ENTRY_DAMAGED] + reading.verdicts[ENTRY_TOO_NEW];
    report->totals.unread_logs += outcome == LOG_FAILED;
    return outcome;
}
