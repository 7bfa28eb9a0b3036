/*
 * forsale scan reads the messages in files and folders, lets their checks wait for DNS together,
 * and prints the results in order. An input that cannot be read is reported, and the rest go on.
 */
#include <stdio.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/cli.h"
#include "cli/mailbox/attached.h"
#include "cli/mailbox/reader.h"
#include "cli/scan/print.h"
#include "cli/scan/progress_bar.h"
#include "cli/scan/queue.h"
#include "cli/scan/summary.h"
#include "output/json.h"
#include "sandbox/sandbox.h"

/* With --attached, each message is held until it is known what is attached to it. */
struct abuse_report {
    struct buffer text;
    enum fidelity fidelity;
    size_t attached; /* messages found in it so far */
};

struct scan {
    bool json;
    bool attached;
    bool sums_up;
    unsigned flags; /* a message is shown if it has one of these, or if there are none */
    enum engine_mode mode;
    struct engine *engine;
    struct queue queue;
    struct progress_bar bar;
    bool output_is_terminal;
    struct buffer line;

    const char *path;
    size_t number; /* of the message being read, if its file is an mbox */
    struct check *check;
    struct abuse_report report;
    uint64_t bytes_of_earlier_files;
    uint64_t bytes;
    uint64_t total_bytes; /* 0 if that is not known */

    struct scan_totals totals;
    struct scan_summary summary;
    bool out_of_memory;
};

static void show_progress(struct scan *scan)
{
    progress_bar_show(&scan->bar, scan->bytes, scan->total_bytes,
                      "%.1f MB, messages: %zu, for sale: %zu", (double)scan->bytes / 1e6,
                      scan->totals.messages, scan->totals.statuses[STATUS_YES]);
}

static bool print_json(struct buffer *line, const struct result *result)
{
    buffer_clear(line);
    json_add_result(line, result);
    if (!line->failed)
        fwrite(line->data, 1, line->len, stdout);
    return !line->failed;
}

static bool show_result(struct scan *scan, const struct result *result)
{
    if (scan->output_is_terminal)
        progress_bar_hide(&scan->bar);
    if (scan->json)
        return print_json(&scan->line, result);
    if (result->is_skipped)
        return printf("%s: not checked, as skip_recipients says\n", result->source) != 0;
    return scan->mode == ENGINE_WITHOUT_DNS ? scan_print_hosts(result) : scan_print_result(result);
}

static void on_result(void *context, const struct result *result)
{
    struct scan *scan = context;
    scan->totals.messages++;
    scan->totals.skipped += result->is_skipped;
    scan->totals.statuses[result->status] += !result->is_skipped;
    scan->totals.unanswered += result->failed > 0;
    bool is_wanted = !scan->flags || result->flags & scan->flags;
    if (is_wanted && scan->sums_up)
        scan_summary_add(&scan->summary, result);
    else if (is_wanted)
        scan->out_of_memory |= !show_result(scan, result);
    show_progress(scan);
}

static void add_source(struct buffer *source, const struct scan *scan, size_t attachment)
{
    buffer_add_text(source, scan->path);
    if (scan->number)
        buffer_printf(source, ":%zu", scan->number);
    if (attachment)
        buffer_printf(source, "#%zu", attachment);
}

/* Takes over a check that has been fed. `attachment` counts from 1, and is 0 for none. */
static void submit(struct scan *scan, struct check *check, enum fidelity fidelity,
                   size_t attachment)
{
    struct queued message = {.check = check};
    add_source(&message.source, scan, attachment);
    if (!check || message.source.failed) {
        check_free(check);
        buffer_free(&message.source);
        scan->out_of_memory = true;
        return;
    }
    if (fidelity == MESSAGE_REBUILT)
        check_rebuilt(check);
    else if (fidelity == MESSAGE_INCOMPLETE)
        check_cut_short(check);
    queue_add(&scan->queue, message);
}

static void submit_whole(struct scan *scan, struct span message, enum fidelity fidelity,
                         size_t attachment)
{
    struct check *check = check_begin(scan->engine);
    if (check)
        check_feed(check, message);
    submit(scan, check, fidelity, attachment);
}

static void on_begin(void *context, size_t number)
{
    struct scan *scan = context;
    scan->number = number;
    if (!scan->attached)
        scan->check = check_begin(scan->engine);
}

static void on_data(void *context, struct span chunk)
{
    struct scan *scan = context;
    if (scan->check)
        check_feed(scan->check, chunk);
}

static void on_end(void *context, enum fidelity fidelity)
{
    struct scan *scan = context;
    submit(scan, scan->check, fidelity, 0);
    scan->check = NULL;
}

static void on_report_data(void *context, struct span chunk)
{
    struct scan *scan = context;
    buffer_fill(&scan->report.text, &chunk, HELD_MESSAGE_MAX_BYTES);
}

static void on_attached(void *context, struct span message, enum fidelity fidelity)
{
    struct scan *scan = context;
    struct abuse_report *report = &scan->report;
    submit_whole(scan, message, fidelity > report->fidelity ? fidelity : report->fidelity,
                 ++report->attached);
}

/* A report that has no attached message, or may hide one, is checked itself, to lose no link. */
static void on_report_end(void *context, enum fidelity fidelity)
{
    struct scan *scan = context;
    struct abuse_report *report = &scan->report;
    struct span text = buffer_span(&report->text);
    bool is_cut = report->text.failed || text.len == HELD_MESSAGE_MAX_BYTES;
    report->fidelity = is_cut ? MESSAGE_INCOMPLETE : fidelity;
    if (!attached_find(text, scan->engine->sandbox, on_attached, scan) || !report->attached) {
        submit_whole(scan, text, report->fidelity, 0);
        scan->totals.plain_reports++;
    }
    buffer_free(&report->text);
    report->attached = 0;
}

static void on_progress(void *context, uint64_t offset)
{
    struct scan *scan = context;
    scan->bytes = scan->bytes_of_earlier_files + offset;
    show_progress(scan);
}

static void on_fault(void *context, const struct error *error)
{
    struct scan *scan = context;
    scan->totals.bad_inputs++;
    progress_bar_hide(&scan->bar);
    cli_error(EX_NOINPUT, "%s", error->text);
}

static void on_file(void *context, const struct mail_file *file)
{
    struct scan *scan = context;
    struct error error;
    scan->path = file->path;
    struct reader_sink sink = {on_begin, scan->attached ? on_report_data : on_data,
                               scan->attached ? on_report_end : on_end, on_progress, scan};
    enum reader_outcome outcome = reader_read(file, scan->engine->sandbox, sink, &error);
    if (outcome == READER_FAILED)
        on_fault(scan, &error);
    if (outcome == READER_NOT_MAIL && scan->totals.other_files++ == 0)
        text_add_safe(&scan->totals.other_example, span_of(file->path));
    if (file->size >= 0)
        scan->bytes = scan->bytes_of_earlier_files + (uint64_t)file->size;
    scan->bytes_of_earlier_files = scan->bytes;
}

static void on_job_end(const char *kind, enum sandbox_outcome outcome, const char *why)
{
    (void)outcome;
    if (why)
        cli_error(EX_OK, "a job in the sandbox for %s failed: %s", kind, why);
}

static int scan_paths(struct scan *scan, char **paths)
{
    scan->queue = (struct queue){.deliver = on_result, .context = scan};
    scan->output_is_terminal = isatty(STDOUT_FILENO);
    scan->bar = progress_bar_start();
    if (scan->bar.enabled)
        scan->total_bytes = walk_total_size(paths);
    for (; *paths; paths++)
        walk_path(*paths, (struct walk_sink){on_file, on_fault, scan});
    queue_drain(&scan->queue);
    progress_bar_hide(&scan->bar);
    if (scan->sums_up)
        scan_summary_print(&scan->summary);
    scan_print_totals(&scan->totals, scan->mode != ENGINE_WITHOUT_DNS);
    if (scan->out_of_memory)
        return cli_error(EX_OSERR, "out of memory: some messages are missing from the output");
    return scan->totals.bad_inputs ? EX_NOINPUT : EX_OK;
}

static int run(int argc, char **argv)
{
    enum { JSON = 256, NO_DNS, ASSUME_LISTED, ATTACHED, SUMMARY, FLAG };
    static const struct option options[] = {
        {"json", no_argument, NULL, JSON},
        {"no-dns", no_argument, NULL, NO_DNS},
        {"assume-listed", no_argument, NULL, ASSUME_LISTED},
        {"attached", no_argument, NULL, ATTACHED},
        {"summary", no_argument, NULL, SUMMARY},
        {"flag", required_argument, NULL, FLAG},
        {0},
    };
    struct scan scan = {.mode = ENGINE_WITH_DNS};
    for (int option; (option = cli_next_option(&scan_command, argc, argv, options)) != -1;) {
        if (option == JSON)
            scan.json = true;
        else if (option == ATTACHED)
            scan.attached = true;
        else if (option == SUMMARY)
            scan.sums_up = true;
        else if (option == FLAG)
            scan.flags |= cli_flag_named(&scan_command, optarg);
        else if (option == ASSUME_LISTED)
            scan.mode = ENGINE_ASSUMING_LISTED;
        else if (scan.mode == ENGINE_WITH_DNS)
            scan.mode = ENGINE_WITHOUT_DNS;
    }
    if (optind == argc)
        return cli_usage_error(&scan_command, "name a file or folder, or - for standard input");
    if (scan.flags && scan.mode == ENGINE_WITHOUT_DNS)
        return cli_usage_error(&scan_command, "--no-dns finds no flag; use --assume-listed");
    if (scan.sums_up && scan.json)
        return cli_usage_error(&scan_command, "--summary is text; pipe --json into forsale report");
    sandbox_observe((struct sandbox_observer){.on_end = on_job_end});
    scan.engine = cli_open_engine(scan.mode);
    if (!scan.engine)
        return EX_CONFIG;
    cli_warn_of_settings(scan.engine);
    int status = scan_paths(&scan, argv + optind);
    engine_release(scan.engine);
    buffer_free(&scan.line);
    scan_summary_free(&scan.summary);
    buffer_free(&scan.totals.other_example);
    return status;
}

static const char help[] =
    "Usage: forsale scan [OPTION]... PATH... | -\n"
    "\n"
    "Checks stored mail as the filter would: .eml, .emlx and Outlook .msg files, mboxes\n"
    "(gzipped too), Maildirs, and folders of them. Results come in input order; the totals\n"
    "go to standard error.\n"
    "\n"
    "  --json        one JSON line for each message, as in the audit log\n"
    "  --summary     only count the messages, and name the domains and senders behind them\n"
    "  --flag FLAG   only messages with this flag, such as pitch; may be repeated\n"
    "  --no-dns      look nothing up; show the hosts found, and their roles\n"
    "  --assume-listed\n"
    "                look nothing up; treat every domain as for sale, to see the worst case\n"
    "  --attached    check the messages attached to each one in its place, as for abuse "
    "reports\n" SETTINGS_OPTIONS_HELP "\n"
    "Examples:\n"
    "  forsale scan suspicious.eml\n"
    "  forsale scan --summary --assume-listed ~/Maildir\n"
    "  forsale scan --no-dns - < suspicious.eml\n"
    "  forsale scan --attached abuse.mbox\n"
    "  forsale scan --json -o protected_domains=example.com ~/Maildir | forsale report -\n"
    "\n"
    "Exit status: 0, or 66 if any input could not be read; the rest is still scanned.\n";

const struct command scan_command = {"scan", "check stored mail: .eml files, mboxes, Maildirs",
                                     help, run};
