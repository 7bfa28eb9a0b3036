/* forsale report: reads logs, and prints one row for each domain. */
#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "base/timestamp.h"
#include "cli/report/feed.h"
#include "cli/report/format/format.h"
#include "cli/report/read/log.h"
#include "cli/report/state/state.h"
#include "lists/entry.h"
#include "lookalike/brands.h"
#include "names/hosting.h"

static const char help[] =
    "Usage: forsale report [OPTION]... LOG... | -\n"
    "\n"
    "Reads audit logs and the output of `forsale scan --json` and `forsale lookup --json`,\n"
    "gzipped or not and in any order. Your own domains and lookalikes come first. Today's\n"
    "protected_domains and ignore_domains also apply to old lines.\n"
    "\n"
    "  --format FORMAT  text (the default), csv, json, or html as one self-contained file;\n"
    "                   or a feed of lookalikes to block: list, rpz or misp\n"
    "  --since WHEN     only from then on: 36h, 7d, 2w, or a date such as 2026-12-01 (UTC)\n"
    "  --until WHEN     only before then; a date means the start of that day\n"
    "  --new            only domains that no given log has before --since, or --state lacks\n"
    "  --state FILE     only the mail and changes that no earlier run with FILE has printed\n"
    "  --exit-code      exit with 1 if any row was printed\n"
    "  --brand DOMAIN   only this brand's own domains and lookalikes; may be repeated\n"
    "  --flag FLAG      only domains with this flag, such as pitch; may be repeated\n"
    "  --unlisted       show the lookalikes that are not for sale, in place of the domains\n"
    "  --recheck        ask DNS about every row now\n"
    "  --list-brands    read no log, and print the protected domains that a sweep needs\n"
    "  -c FILE          read settings from FILE\n"
    "  -o key=value     override one setting\n"
    "\n"
    "Examples:\n"
    "  forsale report /var/log/forsale-milter/audit.log*\n"
    "  forsale report --since 7d --recheck --format html mx*/audit.log* sweep-* > week.html\n"
    "  forsale report --state alert.state --new --flag lookalike --exit-code audit.log*\n"
    "  forsale scan --json archive.mbox | forsale report --flag pitch --format csv -\n"
    "\n"
    "Exit status: 0, or 66 if a log could not be read in full, 65 if the state is\n"
    "damaged or of a later version, 74 if it or the output could not be written.\n";

enum {
    FORMAT = 256,
    SINCE,
    UNTIL,
    NEW,
    BRAND,
    FLAG,
    UNLISTED,
    RECHECK,
    STATE,
    EXIT_CODE,
    LIST_BRANDS
};

struct request {
    struct report_options options;
    report_format *format;
    struct buffer brands; /* those of --brand, with commas between them */
    const char *since;    /* as it was typed */
    const char *state;
    bool wants_recheck;
    bool wants_exit_code;
    bool wants_brands;
};

#define REFUSE(...) exit(cli_usage_error(&report_command, __VA_ARGS__))

static void read_format(struct request *request, const char *name)
{
    static const struct {
        const char *name;
        report_format *write;
        bool is_feed;
    } formats[] = {
        {"text", report_as_text, false}, {"csv", report_as_csv, false},
        {"json", report_as_json, false}, {"html", report_as_html, false},
        {"list", report_as_list, true},  {"rpz", report_as_rpz, true},
        {"misp", report_as_misp, true},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (span_is_nocase(span_of(name), formats[i].name)) {
            request->format = formats[i].write;
            request->options.is_feed = formats[i].is_feed;
            return;
        }
    }
    REFUSE("--format %s: choose text, csv, json, html, list, rpz or misp", name);
}

static bool read_time(const char *option, const char *text, time_t *when)
{
    if (!timestamp_parse_since(span_of(text), time(NULL), when))
        REFUSE("%s %s: give an age such as 36h, 7d or 2w, or a date such as "
               "2026-12-01 or 2026-12-01T09:30:00Z",
               option, text);
    return true;
}

static void read_brand(struct request *request, const char *text)
{
    char name[HOST_SIZE];
    struct error error;
    if (!entry_read_domain(span_of(text), name, &error))
        REFUSE("--brand: %s", error.text);
    if (!host_parent(name))
        REFUSE("--brand %s: give a whole domain, such as %s.com", text, name);
    buffer_printf(&request->brands, "%s%s", request->brands.len ? ", " : "", name);
    need(!request->brands.failed);
}

static void read_options(struct request *request, int argc, char **argv)
{
    static const struct option known[] = {
        {"format", required_argument, NULL, FORMAT},
        {"since", required_argument, NULL, SINCE},
        {"until", required_argument, NULL, UNTIL},
        {"new", no_argument, NULL, NEW},
        {"brand", required_argument, NULL, BRAND},
        {"flag", required_argument, NULL, FLAG},
        {"unlisted", no_argument, NULL, UNLISTED},
        {"recheck", no_argument, NULL, RECHECK},
        {"state", required_argument, NULL, STATE},
        {"exit-code", no_argument, NULL, EXIT_CODE},
        {"list-brands", no_argument, NULL, LIST_BRANDS},
        {0},
    };
    struct report_options *options = &request->options;
    for (int option; (option = cli_next_option(&report_command, argc, argv, known)) != -1;) {
        if (option == FORMAT)
            read_format(request, optarg);
        else if (option == SINCE)
            options->has_since = read_time("--since", request->since = optarg, &options->since);
        else if (option == UNTIL)
            options->has_until = read_time("--until", optarg, &options->until);
        else if (option == BRAND)
            read_brand(request, optarg);
        else if (option == FLAG)
            options->flags |= cli_flag_named(&report_command, optarg);
        else if (option == STATE)
            request->state = optarg;
        options->new_only |= option == NEW;
        options->unlisted_only |= option == UNLISTED;
        request->wants_recheck |= option == RECHECK;
        request->wants_exit_code |= option == EXIT_CODE;
        request->wants_brands |= option == LIST_BRANDS;
    }
    options->brands = request->brands.len ? buffer_text(&request->brands) : NULL;
    if (options->is_feed && !options->flags)
        options->flags = FLAG_LOOKALIKE;
    options->new_only |= options->is_feed && request->state;
    options->prints_domains = !options->unlisted_only || request->format == report_as_json;
    options->prints_unlisted = options->unlisted_only || request->format != report_as_csv;
    if (request->state && !*request->state)
        REFUSE("--state needs a file's name");
    if (options->new_only && !options->has_since && !request->state)
        REFUSE("--new needs --since or --state, as in --since 7d --new");
    if (options->has_since && options->has_until && options->until <= options->since)
        REFUSE("--until must be later than --since");
    if (optind == argc && !request->wants_brands)
        REFUSE("name an audit log, or - for standard input");
}

/* The new state is on the disk before the output starts, and takes effect once that is out. */
static int print_once(const struct request *request, const struct report *report)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    state_remember(report);
    int status = store_write_draft(&report->state->store);
    if (status != EX_OK)
        return status;
    report_write(stdout, report, request->format);
    /* Pipes and terminals cannot be synced. */
    if (fflush(stdout) != 0 || ferror(stdout) ||
        (fsync(STDOUT_FILENO) != 0 && errno != EINVAL && errno != EROFS && errno != ENOTSUP))
        return cli_error(EX_IOERR, "cannot write the output: %s; the next run will report it again",
                         strerror(errno));
    return store_commit(&report->state->store);
}

static int print_report(const struct request *request, struct report *report, char **paths,
                        size_t count)
{
    if (report->options.is_feed)
        feed_prepare(report);
    logs_read(report, paths, count);
    /* If nothing could be read, an empty report would claim that nothing was found. */
    if (report->totals.unread_logs && report->totals.lines == 0)
        return EX_NOINPUT;
    report_settle(report);
    if (request->wants_recheck)
        report_recheck(report);
    report_finish(report);
    int status = EX_OK;
    if (report->state)
        status = print_once(request, report);
    else
        report_write(stdout, report, request->format);
    if (status == EX_OK && report->totals.unread_logs)
        return EX_NOINPUT;
    return status == EX_OK && request->wants_exit_code && report->totals.printed_rows ? 1 : status;
}

/* The variants of a tenant's name would be those of its shared host. */
static void print_brands(const struct engine *engine)
{
    struct registry domains = {0};
    for (const struct list_item *item = engine->settings->protected_domains.first; item;
         item = item->next) {
        const char *domain = suffix_registrable(engine->suffixes, item->domain);
        size_t known = domains.count;
        if (hosting_of(engine->suffixes, item->domain) != HOSTING_TENANT &&
            !brands_doubt_tenant(engine->brands, item->domain))
            registry_get(&domains, span_of(domain), sizeof(struct table_entry));
        if (domains.count > known)
            puts(domain);
    }
    registry_free(&domains);
}

/*
 * Someone who may read the logs need not be allowed to read the settings or the brand list. Some
 * options cannot do without them, and a run that nobody watches must not miss a brand.
 */
static int open_settings(const struct request *request, struct engine **engine)
{
    *engine = cli_open_engine(request->wants_recheck ? ENGINE_WITH_DNS : ENGINE_WITHOUT_DNS);
    if (*engine) {
        cli_warn_of_settings(*engine);
        return EX_OK;
    }
    if (request->wants_recheck || request->options.brands || request->options.is_feed ||
        request->state || request->wants_brands)
        return EX_CONFIG;
    return cli_error(EX_OK, "going on without the settings, so the flags are as they were logged "
                            "and no domain is ignored");
}

static int run(int argc, char **argv)
{
    struct request request = {.format = report_as_text};
    struct engine *engine = NULL, *wanted = NULL;
    read_options(&request, argc, argv);
    int status = open_settings(&request, &engine);
    if (status == EX_OK && request.options.brands &&
        !(wanted = cli_open_engine_for_brands(request.options.brands)))
        status = EX_USAGE;
    struct report report = {.options = request.options,
                            .judge = {.engine = engine, .wanted = wanted}};
    struct state state;
    if (status == EX_OK && request.wants_brands)
        print_brands(engine);
    else if (status == EX_OK && request.state)
        status = state_open(report.state = &state, request.state, &report, request.since);
    if (status == EX_OK && !request.wants_brands)
        status = print_report(&request, &report, argv + optind, (size_t)(argc - optind));
    if (report.state)
        state_close(&state);
    report_free(&report);
    engine_release(wanted);
    engine_release(engine);
    buffer_free(&request.brands);
    return status;
}

const struct command report_command = {"report", "sum up logs and sweeps, one row for each domain",
                                       help, run};
