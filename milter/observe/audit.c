#include "milter/observe/audit.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <unistd.h>

#include "milter/observe/log.h"
#include "milter/observe/metrics.h"
#include "milter/observe/spool.h"
#include "output/json.h"

enum { NO_FILE = -1, NO_CHANGE = -2 };

static atomic_int next_file = NO_CHANGE; /* audit_open hands a file to the writer here */
static atomic_size_t lost_lines;         /* since the last write that succeeded */
static atomic_size_t waiting_lines;

/* Only the first of a run of losses is logged. The total is logged when writing works again. */
static void report_lost_line(const char *cause)
{
    metrics_count(AUDIT_LINES_LOST, 1);
    if (lost_lines++ == 0)
        log_warning("audit log lines are being lost: %s; mail is not affected", cause);
}

/* True if a crash, or a write that could not be undone, left half a line at the end. */
static bool ends_in_torn_line(int file)
{
    off_t size = lseek(file, 0, SEEK_END);
    char last = '\n';
    return size > 0 && pread(file, &last, 1, size - 1) == 1 && last != '\n';
}

/* Truncates the half line that a short write left. Returns false if it is still there. */
static bool undo_torn_line(int file, size_t torn_len)
{
    off_t end = lseek(file, 0, SEEK_CUR);
    return torn_len == 0 || (end >= (off_t)torn_len && ftruncate(file, end - (off_t)torn_len) == 0);
}

/* Returns whether the file ends in a torn line afterwards. */
static bool write_line(int file, struct span line, bool is_torn)
{
    is_torn = is_torn && write_fully(file, span_of("\n")) == 0;
    size_t stored = is_torn ? 0 : write_fully(file, line);
    if (stored < line.len) {
        report_lost_line(strerror(errno));
        return is_torn || !undo_torn_line(file, stored);
    }
    size_t lost = atomic_exchange(&lost_lines, 0);
    if (lost)
        log_warning("audit log is written again; %zu lines were lost", lost);
    return false;
}

/* Lines are written one by one, so that a stop can say exactly how many a stalled disk lost. */
static void write_lines(struct span lines)
{
    static int file = NO_FILE;
    static bool is_torn;
    int next = atomic_exchange(&next_file, NO_CHANGE);
    if (next != NO_CHANGE) {
        if (file != NO_FILE)
            close(file);
        file = next;
        is_torn = file != NO_FILE && ends_in_torn_line(file);
    }
    for (; lines.len; waiting_lines--) {
        struct span line = span_take_first(&lines, span_find(lines, '\n') + 1);
        if (file != NO_FILE)
            is_torn = write_line(file, line, is_torn);
    }
}

static struct spool spool = SPOOL(write_lines, 2 << 20);

bool audit_start(struct error *error)
{
    return spool_start(&spool, error);
}

bool audit_has_folder(const struct settings *settings, struct error *error)
{
    struct span path = span_of(settings->audit_log);
    size_t slash = span_find_last(path, '/');
    char folder[PATH_MAX];
    if (slash == path.len || !span_copy(span_first(path, slash + 1), folder, sizeof folder) ||
        access(folder, F_OK) == 0 || errno == EACCES)
        return true;
    error_set(error, "there is no folder %s; the daemon will not start until it is made", folder);
    return settings_blame(settings, "audit_log", error);
}

static int open_file(const char *path)
{
    /* With read access we can look for a torn last line, and a FIFO opens without a reader. */
    int file = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC | O_NOCTTY, 0640);
    struct stat status;
    if (file >= 0 && fstat(file, &status) == 0 && S_ISREG(status.st_mode) &&
        (status.st_mode & S_IRWXO) && fchmod(file, status.st_mode & (S_IRWXU | S_IRWXG)) != 0)
        log_warning("the audit log is open to all users; run chmod o= on it");
    return file;
}

bool audit_open(const struct settings *settings, struct error *error)
{
    int file = *settings->audit_log ? open_file(settings->audit_log) : NO_FILE;
    if (*settings->audit_log && file < 0) {
        error_set(error, "cannot open %s: %s; choose a folder that the daemon's user can write to",
                  settings->audit_log, strerror(errno));
        return settings_blame(settings, "audit_log", error);
    }
    int unused = atomic_exchange(&next_file, file);
    if (unused >= 0)
        close(unused);
    /* An empty line wakes the writer, so that it closes the old file now. */
    spool_add(&spool, span_of(""));
    return true;
}

void audit_result(const struct result *result)
{
    bool has_finding =
        result->status != STATUS_NO || result->lookalike_count > 0 || result->withheld;
    if (!*result->settings->audit_log || !(has_finding || result->settings->audit_all))
        return;
    struct buffer line = {0};
    json_add_result(&line, result);
    waiting_lines++;
    if (line.failed || !spool_add(&spool, buffer_span(&line))) {
        waiting_lines--;
        report_lost_line(line.failed ? "out of memory" : "the disk is not keeping up");
    }
    buffer_free(&line);
}

void audit_flush(int64_t deadline)
{
    spool_flush(&spool, deadline);
    size_t unwritten = waiting_lines;
    if (unwritten)
        log_warning("audit log is stalled; the lines that still wait for it are lost");
    if (unwritten + lost_lines)
        log_warning("audit log: %zu lines were lost", unwritten + lost_lines);
}
