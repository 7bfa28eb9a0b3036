/* forsale lookup: asks DNS whether exactly these names are for sale. */
#include <stdio.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/list_file.h"
#include "check/inquiry_batch.h"
#include "cli/cli.h"
#include "cli/scan/progress_bar.h"
#include "lists/domain_list.h"
#include "lists/entry.h"
#include "output/display.h"
#include "output/json.h"
#include "solicit/naptr.h"

enum { EXIT_NO = 1, WAITING_BYTES_MAX = 1 << 20 };

static const char help[] =
    "Usage: forsale lookup [--json] [--listed] [--column COLUMN] DOMAIN... | -\n"
    "       forsale lookup [--json] --solicit KEYWORD...\n"
    "\n"
    "Asks DNS whether exactly these names are for sale. With -, the names come from standard\n"
    "input, as a list, CSV or dnstwist's JSON, and are resolved in parallel. Exits 0 if any is\n"
    "for sale, else 75 if any could not be told, else 1. No contact URI is ever fetched.\n"
    "\n"
    "  --json        print one JSON object for each name, which forsale report can read\n"
    "  --listed      print only the names that are for sale\n"
    "  --column C    in a table, read the column with this heading or number\n"
    "  --solicit     look up solicitation keywords instead (RFC 4095)\n" SETTINGS_OPTIONS_HELP "\n"
    "Examples:\n"
    "  forsale lookup example.nl\n"
    "  dnstwist --format list example.com | forsale lookup --listed -\n"
    "  forsale lookup --solicit com.example:ADV\n";

struct lookups {
    bool as_json;
    bool listed_only;
    bool of_keywords;
    const char *column;
    struct inquiry_batch batch;
    struct progress_bar bar;
    struct buffer names; /* read ahead, so that the progress bar has a total; each is terminated */
    size_t total;        /* the names of a list that have been read so far */
    size_t done;
    size_t with_status[STATUS_COUNT];
    int error_status;
};

static void print_line(struct lookups *lookups, struct buffer *line)
{
    if (line->failed)
        lookups->error_status = cli_error(EX_OSERR, "out of memory");
    else
        fputs(buffer_text(line), stdout);
    buffer_free(line);
}

static void add_verdict(struct buffer *line, const struct inquiry *inquiry)
{
    static const char *const verdicts[] = {[STATUS_NO] = "not for sale",
                                           [STATUS_YES] = "for sale",
                                           [STATUS_UNKNOWN] = "could not tell"};
    display_add_name(line, inquiry->name);
    buffer_printf(line, ": %s", verdicts[inquiry->status]);
    if (inquiry->reason)
        buffer_printf(line, "; %s", inquiry->reason);
    buffer_add_byte(line, '\n');
}

static void print_notes(const struct inquiry *inquiry)
{
    if (inquiry->status == STATUS_YES)
        cli_print_listing(&inquiry->listing, "  ");
    if (inquiry->listing.ttl > RECOMMENDED_TTL_MAX)
        cli_print_detail("  ", "note",
                         "the TTL of %u is over %d, so a withdrawn offer lingers in caches "
                         "(RFC 10023, section 3.4)",
                         inquiry->listing.ttl, RECOMMENDED_TTL_MAX);
    if (inquiry->is_wildcard)
        cli_print_detail("  ", "note",
                         "the answer comes from a wildcard, and may not be meant for this name "
                         "(RFC 10023, section 3.1)");
    if (inquiry->status == STATUS_YES && !inquiry->wildcard_is_known)
        cli_print_detail("  ", "note",
                         "could not tell whether the answer comes from a wildcard; that lookup "
                         "failed");
    if (inquiry->listed_parent)
        cli_print_detail("  ", "note", "its parent %s is for sale", inquiry->listed_parent);
}

/* Counts a result, and returns true if it is to be printed. */
static bool count_result(struct lookups *lookups, enum status status)
{
    lookups->done++;
    lookups->with_status[status]++;
    return status == STATUS_YES || !lookups->listed_only;
}

static void print_inquiry(void *context, const struct inquiry *inquiry)
{
    struct lookups *lookups = context;
    if (count_result(lookups, inquiry->status)) {
        struct buffer line = {0};
        if (lookups->bar.visible && isatty(STDOUT_FILENO))
            progress_bar_hide(&lookups->bar);
        (lookups->as_json ? json_add_inquiry : add_verdict)(&line, inquiry);
        print_line(lookups, &line);
        if (!lookups->as_json)
            print_notes(inquiry);
        /* A script that reads the hits through a pipe should get each as soon as it is known. */
        if (inquiry->status == STATUS_YES)
            fflush(stdout);
    }
    progress_bar_show(&lookups->bar, lookups->done, lookups->total, "names: %zu, for sale: %zu",
                      lookups->done, lookups->with_status[STATUS_YES]);
}

static void print_keyword(struct lookups *lookups, const struct solicitation *item)
{
    struct buffer line = {0};
    if (!count_result(lookups, solicitation_status(item)))
        return;
    if (lookups->as_json)
        json_add_solicitation(&line, item);
    else
        buffer_printf(&line, "%s: %s\n", item->keyword,
                      item->uri      ? item->uri
                      : item->failed ? "could not tell; the DNS lookup failed"
                      : item->asked
                          ? "no safe URI is published for it"
                          : "not asked; it names no domain under a known TLD, or an ignored one");
    print_line(lookups, &line);
}

static void look_up_keyword(struct lookups *lookups, struct span keyword)
{
    struct arena arena = {0};
    const struct engine *engine = lookups->batch.engine;
    struct keywords keywords = {.arena = &arena,
                                .ignored_domains = &engine->settings->ignore_domains.domains,
                                .suffixes = engine->suffixes,
                                .resolver = engine->resolver};
    keywords_add(&keywords, keyword);
    keywords_finish(&keywords, clock_now() + engine->settings->dns.timeout);
    if (keywords.count)
        print_keyword(lookups, &keywords.items[0]);
    else
        count_result(lookups, STATUS_UNKNOWN);
    keywords_free(&keywords);
    arena_free(&arena);
}

static bool look_up(struct lookups *lookups, struct span text, struct error *error)
{
    if (lookups->of_keywords) {
        if (!keyword_is_valid(text))
            return error_set(error, "\"%.*s\" is not a keyword; give one such as com.example:ADV",
                             SPAN_ARGS(span_first(text, HOST_MAX)));
        look_up_keyword(lookups, text);
        return true;
    }
    char name[HOST_SIZE];
    if (!entry_read_domain(text, name, error))
        return false;
    inquiry_batch_add(&lookups->batch, name);
    return true;
}

static void look_up_kept_names(struct lookups *lookups)
{
    for (struct span names = buffer_span(&lookups->names); names.len;)
        inquiry_batch_add(&lookups->batch, span_cut(&names, '\0').ptr);
    buffer_clear(&lookups->names);
}

/* Whoever gives the next name may be waiting for the answers that are due. */
static void finish_answers(void *context)
{
    struct lookups *lookups = context;
    look_up_kept_names(lookups);
    inquiry_batch_flush(&lookups->batch);
    progress_bar_hide(&lookups->bar);
    fflush(stdout);
}

static bool look_up_line(void *context, struct span line, unsigned number, struct error *error)
{
    struct lookups *lookups = context;
    struct span rest = line_without_comment(line), item;
    while (list_next_item(&rest, &item)) {
        if (item.len && !look_up(lookups, item, error))
            lookups->error_status =
                cli_error(EX_NOINPUT, "standard input:%u: %s", number, error->text);
    }
    finish_answers(lookups);
    return true;
}

static bool keep_name(void *context, const char *name, unsigned line, struct error *error)
{
    struct lookups *lookups = context;
    (void)line;
    if (lookups->names.len > WAITING_BYTES_MAX)
        look_up_kept_names(lookups);
    buffer_add(&lookups->names, span_make(name, strlen(name) + 1));
    lookups->total++;
    return !lookups->names.failed || error_set(error, "out of memory");
}

static void report_error(void *context, const struct error *error)
{
    struct lookups *lookups = context;
    progress_bar_hide(&lookups->bar);
    lookups->error_status = cli_error(EX_NOINPUT, "%s", error->text);
}

static void report_warning(void *context, const struct error *warning)
{
    struct lookups *lookups = context;
    progress_bar_hide(&lookups->bar);
    cli_error(EX_OK, "warning: %s", warning->text);
}

/* Someone who types names gets each answer at once. Keywords are never in a table. */
static bool look_up_input(struct lookups *lookups, struct error *error)
{
    if (lookups->of_keywords || isatty(STDIN_FILENO))
        return read_lines("-", look_up_line, lookups, error);
    const struct domain_list_reader reader = {.column = lookups->column,
                                              .column_syntax = "--column ",
                                              .on_domain = keep_name,
                                              .on_bad_entry = report_error,
                                              .on_warning = report_warning,
                                              .on_pause = finish_answers,
                                              .context = lookups};
    bool ok = domain_list_read("-", &reader, error);
    look_up_kept_names(lookups);
    buffer_free(&lookups->names);
    return ok;
}

static int look_up_all(struct lookups *lookups, char **operands)
{
    struct error error;
    for (; *operands; operands++) {
        if (strcmp(*operands, "-") != 0) {
            if (list_is_file(*operands))
                cli_error(EX_OK,
                          "warning: \"%s\" is taken for a name; to read that file, give - < %s",
                          *operands, *operands);
            if (!look_up(lookups, span_of(*operands), &error))
                lookups->error_status = cli_error(EX_USAGE, "%s", error.text);
        } else if (!look_up_input(lookups, &error)) {
            report_error(lookups, &error);
        }
    }
    finish_answers(lookups);
    if (lookups->listed_only && lookups->with_status[STATUS_UNKNOWN])
        cli_error(EX_OK, "could not tell for %zu of %zu; run without --listed to see which",
                  lookups->with_status[STATUS_UNKNOWN], lookups->done);
    if (lookups->error_status)
        return lookups->error_status;
    if (lookups->with_status[STATUS_YES])
        return EX_OK;
    if (lookups->with_status[STATUS_UNKNOWN])
        return EX_TEMPFAIL;
    return lookups->with_status[STATUS_NO] ? EXIT_NO
                                           : cli_error(EX_NOINPUT, "standard input holds no names");
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {{"json", no_argument, NULL, 'j'},
                                            {"listed", no_argument, NULL, 'l'},
                                            {"column", required_argument, NULL, 'C'},
                                            {"solicit", no_argument, NULL, 's'},
                                            {0}};
    struct lookups lookups = {.bar = progress_bar_start()};
    for (int option; (option = cli_next_option(&lookup_command, argc, argv, options)) != -1;) {
        lookups.as_json |= option == 'j';
        lookups.listed_only |= option == 'l';
        if (option == 'C')
            lookups.column = optarg;
        lookups.of_keywords |= option == 's';
    }
    if (optind == argc)
        return cli_usage_error(&lookup_command, "give a %s, or - to read a list",
                               lookups.of_keywords ? "keyword" : "domain");
    struct engine *engine = cli_open_engine(ENGINE_WITH_DNS);
    if (!engine)
        return EX_CONFIG;
    lookups.batch =
        (struct inquiry_batch){.engine = engine, .receive = print_inquiry, .context = &lookups};
    int status = look_up_all(&lookups, argv + optind);
    engine_release(engine);
    return status;
}

const struct command lookup_command = {"lookup", "is this domain for sale?", help, run};
