/*
 * forsale scan reads the messages in files and folders, lets their checks wait for DNS together,
 * and prints the results in order. An input that cannot be read is reported, and the rest go on.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/cli.h"
#include "cli/progress_bar.h"
#include "cli/scan_print.h"
#include "cli/scan_queue.h"
#include "mailbox/reader.h"
#include "output/display.h"
#include "output/json.h"

struct scan {
    bool json;
    enum engine_mode mode;
    struct engine *engine;
    struct queue queue;
    struct progress_bar bar;
    bool output_is_terminal;
    struct buffer line;

    const char *path;
    struct queued message; /* the one being read */
    uint64_t bytes_of_earlier_files;
    uint64_t bytes;
    uint64_t total_bytes; /* 0 if that is not known */

    size_t messages;
    size_t statuses[STATUS_COUNT];
    size_t unanswered; /* messages with a name that DNS did not answer for */
    size_t bad_inputs;
    size_t other_files;
    struct buffer other_example;
    bool out_of_memory;
};

static void show_progress(struct scan *scan)
{
    progress_bar_show(&scan->bar, scan->bytes, scan->total_bytes,
                      "%.1f MB, messages: %zu, for sale: %zu", (double)scan->bytes / 1e6,
                      scan->messages, scan->statuses[STATUS_YES]);
}

static bool print_json(struct buffer *line, const struct result *result)
{
    buffer_clear(line);
    json_add_result(line, result);
    if (!line->failed)
        fwrite(line->data, 1, line->len, stdout);
    return !line->failed;
}

static void on_result(void *context, const struct result *result)
{
    struct scan *scan = context;
    scan->messages++;
    scan->statuses[result->status]++;
    scan->unanswered += result->failed > 0;
    if (scan->output_is_terminal)
        progress_bar_hide(&scan->bar);
    if (scan->json)
        scan->out_of_memory |= !print_json(&scan->line, result);
    else if (scan->mode == ENGINE_WITHOUT_DNS)
        scan->out_of_memory |= !scan_print_hosts(result);
    else
        scan->out_of_memory |= !scan_print_result(result);
    show_progress(scan);
}

static void on_begin(void *context, size_t number)
{
    struct scan *scan = context;
    char *source = NULL;
    int len = number ? asprintf(&source, "%s:%zu", scan->path, number)
                     : asprintf(&source, "%s", scan->path);
    scan->message = (struct queued){0};
    if (len >= 0)
        scan->message = (struct queued){.check = check_begin(scan->engine), .source = source};
}

static void on_data(void *context, struct span chunk)
{
    struct scan *scan = context;
    if (scan->message.check)
        check_feed(scan->message.check, chunk);
}

static void on_end(void *context, bool whole)
{
    struct scan *scan = context;
    if (scan->message.check) {
        if (!whole)
            check_cut_short(scan->message.check);
        queue_add(&scan->queue, scan->message);
    } else {
        free(scan->message.source);
        scan->out_of_memory = true;
    }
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
    scan->bad_inputs++;
    progress_bar_hide(&scan->bar);
    cli_error(EX_NOINPUT, "%s", error->text);
}

static void on_file(void *context, const struct mail_file *file)
{
    struct scan *scan = context;
    struct error error;
    scan->path = file->path;
    enum reader_outcome outcome = reader_read(
        file, (struct reader_sink){on_begin, on_data, on_end, on_progress, scan}, &error);
    if (outcome == READER_FAILED)
        on_fault(scan, &error);
    if (outcome == READER_NOT_MAIL && scan->other_files++ == 0)
        text_add_safe(&scan->other_example, span_of(file->path));
    if (file->size >= 0)
        scan->bytes = scan->bytes_of_earlier_files + (uint64_t)file->size;
    scan->bytes_of_earlier_files = scan->bytes;
}

static void print_summary(struct scan *scan)
{
    struct buffer text = {0};
    buffer_add_text(&text, "Scanned ");
    display_add_count(&text, scan->messages, "message");
    if (scan->mode == ENGINE_WITHOUT_DNS)
        buffer_add_text(&text, " without DNS, so nothing was looked up.\n");
    else
        buffer_printf(&text, ": %zu with a domain for sale, %zu without, %zu unknown.\n",
                      scan->statuses[STATUS_YES], scan->statuses[STATUS_NO],
                      scan->statuses[STATUS_UNKNOWN]);
    if (scan->unanswered) {
        buffer_add_text(&text, "DNS left names unanswered in ");
        display_add_count(&text, scan->unanswered, "message");
        buffer_add_text(&text, "; if that is many, check nameservers or raise dns_timeout.\n");
    }
    if (scan->other_files) {
        buffer_add_text(&text, "Passed over ");
        display_add_count(&text, scan->other_files, "file");
        buffer_printf(&text, " without mail, such as %s.\n", buffer_text(&scan->other_example));
    }
    if (scan->bad_inputs) {
        display_add_count(&text, scan->bad_inputs, "input");
        buffer_add_text(&text, " could not be read.\n");
    }
    fflush(stdout);
    fputs(buffer_text(&text), stderr);
    buffer_free(&text);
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
    print_summary(scan);
    if (scan->out_of_memory)
        return cli_error(EX_OSERR, "out of memory: some messages are missing from the output");
    return scan->bad_inputs ? EX_NOINPUT : EX_OK;
}

static int run(int argc, char **argv)
{
    enum { JSON = 256, NO_DNS };
    static const struct option options[] = {
        {"json", no_argument, NULL, JSON},
        {"no-dns", no_argument, NULL, NO_DNS},
        {0},
    };
    struct scan scan = {.mode = ENGINE_WITH_DNS};
    for (int option; (option = cli_next_option(&scan_command, argc, argv, options)) != -1;) {
        if (option == JSON)
            scan.json = true;
        else
            scan.mode = ENGINE_WITHOUT_DNS;
    }
    if (optind == argc)
        return cli_usage_error(&scan_command, "name a file or folder, or - for standard input");
    scan.engine = cli_open_engine(scan.mode);
    if (!scan.engine)
        return EX_CONFIG;
    int status = scan_paths(&scan, argv + optind);
    engine_release(scan.engine);
    buffer_free(&scan.line);
    buffer_free(&scan.other_example);
    return status;
}

static const char help[] =
    "Usage: forsale scan [--json] [--no-dns] PATH... | -\n"
    "\n"
    "Checks stored mail as the filter would: .eml files, mboxes (gzipped too), Maildirs,\n"
    "and folders of them. Results come in input order; a summary goes to standard error.\n"
    "\n"
    "  --json        one JSON line for each message, as in the audit log\n"
    "  --no-dns      look nothing up; show the hosts found, and their roles\n" SETTINGS_OPTIONS_HELP
    "\n"
    "Examples:\n"
    "  forsale scan suspicious.eml\n"
    "  forsale scan --no-dns - < suspicious.eml\n"
    "  forsale scan --json -o protected_domains=example.com ~/Maildir | forsale report -\n"
    "\n"
    "Exit status: 0, or 66 if any input could not be read; the rest is still scanned.\n";

const struct command scan_command = {"scan", "check stored mail: .eml files, mboxes, Maildirs",
                                     help, run};
