/* forsale report: audit logs in, one row for each domain out. */
#include <stdio.h>
#include <sysexits.h>

#include "base/timestamp.h"
#include "cli/cli.h"
#include "report/format/format.h"
#include "report/read/log.h"

static report_format *format_named(const char *name)
{
    static const struct {
        const char *name;
        report_format *write;
    } formats[] = {
        {"text", report_as_text},
        {"csv", report_as_csv},
        {"json", report_as_json},
        {"html", report_as_html},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (span_is_nocase(span_of(name), formats[i].name))
            return formats[i].write;
    return NULL;
}

static int read_options(int argc, char **argv, struct report *report, report_format **format)
{
    enum { FORMAT = 256, SINCE, NEW };
    static const struct option options[] = {
        {"format", required_argument, NULL, FORMAT},
        {"since", required_argument, NULL, SINCE},
        {"new", no_argument, NULL, NEW},
        {0},
    };
    for (int option; (option = cli_next_option(&report_command, argc, argv, options)) != -1;) {
        if (option == FORMAT && !(*format = format_named(optarg)))
            return cli_usage_error(&report_command, "--format %s: choose text, csv, json or html",
                                   optarg);
        if (option == SINCE && !timestamp_parse_since(span_of(optarg), time(NULL), &report->since))
            return cli_usage_error(&report_command,
                                   "--since %s: give an age such as 36h, 7d or 2w, or a date such "
                                   "as 2026-12-01 or 2026-12-01T09:30:00Z",
                                   optarg);
        report->has_since |= option == SINCE;
        report->new_only |= option == NEW;
    }
    if (report->new_only && !report->has_since)
        return cli_usage_error(&report_command, "--new needs --since, as in --since 7d --new");
    if (optind == argc)
        return cli_usage_error(&report_command, "name an audit log, or - for standard input");
    return EX_OK;
}

static int read_logs(struct report *report, char **paths)
{
    for (; *paths; paths++) {
        struct error error;
        enum log_outcome outcome = log_read(report, *paths, &error);
        if (outcome != LOG_READ)
            cli_error(EX_NOINPUT, "%s", error.text);
        if (outcome == LOG_NO_MEMORY)
            return EX_OSERR;
    }
    /* An empty report would claim that nothing was found. */
    return report->totals.unread_logs && report->entries == 0 ? EX_NOINPUT : EX_OK;
}

static void write_to(void *stream, struct span bytes)
{
    fwrite(bytes.ptr, 1, bytes.len, stream);
}

static int print_report(struct report *report, report_format *format)
{
    if (!report_finish(report) || !format(report, (struct report_sink){write_to, stdout}))
        return cli_error(EX_OSERR, "out of memory");
    return report->totals.unread_logs ? EX_NOINPUT : EX_OK;
}

static int run(int argc, char **argv)
{
    struct report report = {0};
    report_format *format = report_as_text;
    int status = read_options(argc, argv, &report, &format);
    if (status == EX_OK)
        status = read_logs(&report, argv + optind);
    if (status == EX_OK)
        status = print_report(&report, format);
    report_free(&report);
    return status;
}

static const char help[] =
    "Usage: forsale report [--format text|csv|json|html] [--since WHEN] [--new] LOG... | -\n"
    "\n"
    "Reads audit logs and the output of `forsale scan --json`, gzipped or not and in any\n"
    "order. Your own domains and lookalikes come first. A torn line is counted and skipped.\n"
    "\n"
    "  --format FORMAT  text (the default), csv, json, or html as one self-contained file\n"
    "  --since WHEN     only mail since then: 36h, 7d, 2w, or a date such as 2026-12-01 (UTC)\n"
    "  --new            only domains that no given log has before that time\n"
    "\n"
    "Examples:\n"
    "  forsale report /var/log/forsale-milter/audit.log*\n"
    "  forsale report --since 7d --new --format html mx*/audit.log* > week.html\n"
    "  forsale scan --json archive.mbox | forsale report --format csv -\n"
    "\n"
    "Exit status: 0, or 66 if a log could not be read in full.\n";

const struct command report_command = {"report", "sum up audit logs, one row for each domain", help,
                                       run};
