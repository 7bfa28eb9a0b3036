/* forsale lookup: is this domain for sale? */
#include <stdio.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/list_file.h"
#include "cli/cli.h"
#include "output/display.h"
#include "output/json.h"
#include "solicit/naptr.h"

/* A batch shares its round trips. A larger one would overflow a resolver's receive buffer. */
enum { BATCH_SIZE = 200, EXIT_NO = 1 };

static const char help[] =
    "Usage: forsale lookup [--json] DOMAIN... | -\n"
    "       forsale lookup [--json] --solicit KEYWORD...\n"
    "\n"
    "Asks DNS whether exactly these names are for sale. With -, the names come from standard\n"
    "input and are resolved in parallel. Exits 0 if any is for sale, else 75 if any could not\n"
    "be told, else 1. No contact URI is ever fetched.\n"
    "\n"
    "  --json        print one JSON object for each name\n"
    "  --solicit     look up solicitation keywords instead (RFC 4095)\n" SETTINGS_OPTIONS_HELP "\n"
    "Examples:\n"
    "  forsale lookup example.nl\n"
    "  dnstwist --format list example.com | forsale lookup -\n"
    "  forsale lookup --solicit com.example:ADV\n";

struct lookups {
    struct engine *engine;
    bool as_json;
    bool of_keywords;
    struct inquiry *batch;
    size_t batch_len;
    bool has_status[STATUS_COUNT];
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

static void print_inquiry(struct lookups *lookups, const struct inquiry *inquiry)
{
    struct buffer line = {0};
    (lookups->as_json ? json_add_inquiry : add_verdict)(&line, inquiry);
    print_line(lookups, &line);
    if (!lookups->as_json)
        print_notes(inquiry);
    lookups->has_status[inquiry->status] = true;
}

static int64_t deadline_from_now(const struct lookups *lookups)
{
    return clock_now() + lookups->engine->settings->dns.timeout;
}

static void finish_batch(struct lookups *lookups)
{
    int64_t deadline = deadline_from_now(lookups);
    for (size_t i = 0; i < lookups->batch_len; i++)
        inquiry_wait(&lookups->batch[i], deadline);
    deadline = deadline_from_now(lookups);
    for (size_t i = 0; i < lookups->batch_len; i++) {
        inquiry_finish(&lookups->batch[i], deadline);
        print_inquiry(lookups, &lookups->batch[i]);
        inquiry_free(&lookups->batch[i]);
    }
    lookups->batch_len = 0;
    fflush(stdout);
}

static void print_keyword(struct lookups *lookups, const struct solicitation *item)
{
    struct buffer line = {0};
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
    lookups->has_status[item->uri ? STATUS_YES : item->failed ? STATUS_UNKNOWN : STATUS_NO] = true;
}

static void look_up_keyword(struct lookups *lookups, struct span keyword)
{
    struct arena arena = {0};
    const struct engine *engine = lookups->engine;
    struct keywords keywords = {.arena = &arena,
                                .settings = engine->settings,
                                .suffixes = engine->suffixes,
                                .resolver = engine->resolver};
    keywords_add(&keywords, keyword);
    keywords_finish(&keywords, deadline_from_now(lookups));
    if (keywords.count)
        print_keyword(lookups, &keywords.items[0]);
    lookups->has_status[STATUS_UNKNOWN] |= keywords.count == 0;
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
    if (!inquiry_read_name(text, name, error))
        return false;
    inquiry_start(&lookups->batch[lookups->batch_len++], lookups->engine, name);
    if (lookups->batch_len == BATCH_SIZE)
        finish_batch(lookups);
    return true;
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
    if (isatty(STDIN_FILENO))
        finish_batch(lookups);
    return true;
}

static int look_up_all(struct lookups *lookups, char **operands)
{
    struct error error;
    for (; *operands; operands++) {
        if (strcmp(*operands, "-") != 0) {
            if (!look_up(lookups, span_of(*operands), &error))
                lookups->error_status = cli_error(EX_USAGE, "%s", error.text);
        } else if (!read_lines("-", look_up_line, lookups, &error)) {
            lookups->error_status = cli_error(EX_NOINPUT, "%s", error.text);
        }
    }
    finish_batch(lookups);
    if (lookups->error_status)
        return lookups->error_status;
    if (lookups->has_status[STATUS_YES])
        return EX_OK;
    if (lookups->has_status[STATUS_UNKNOWN])
        return EX_TEMPFAIL;
    return lookups->has_status[STATUS_NO] ? EXIT_NO
                                          : cli_error(EX_NOINPUT, "standard input holds no names");
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {
        {"json", no_argument, NULL, 'j'}, {"solicit", no_argument, NULL, 's'}, {0}};
    static struct inquiry batch[BATCH_SIZE];
    struct lookups lookups = {.batch = batch};
    for (int option; (option = cli_next_option(&lookup_command, argc, argv, options)) != -1;) {
        lookups.as_json |= option == 'j';
        lookups.of_keywords |= option == 's';
    }
    if (optind == argc)
        return cli_usage_error(&lookup_command, "give a %s, or - to read a list",
                               lookups.of_keywords ? "keyword" : "domain");
    lookups.engine = cli_open_engine(ENGINE_WITH_DNS);
    if (!lookups.engine)
        return EX_CONFIG;
    int status = look_up_all(&lookups, argv + optind);
    engine_release(lookups.engine);
    return status;
}

const struct command lookup_command = {"lookup", "is this domain for sale?", help, run};
