/* forsale lint: checks records before they are published. */
#include <stdio.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/cli.h"
#include "cli/lint/publishing.h"
#include "cli/lint/source.h"

enum { EXIT_FAULT = 1 };

static const char help[] =
    "Usage: forsale lint [TEXT | FILE]...\n"
    "\n"
    "Checks _for-sale TXT records, and explains each fault with its section of RFC 10023.\n"
    "A TEXT is bare, quoted, or a zone-file line. A FILE holds such lines, a whole zone, or the\n"
    "output of dig, host or nslookup. Without either, or with -, standard input is read.\n"
    "Exits 1 on a fault, or if there is no such record; warnings alone exit 0.\n"
    "\n"
    "Examples:\n"
    "  forsale lint 'v=FORSALE1;fval=EUR999' 'v=FORSALE1;furi=https://broker.example/'\n"
    "  forsale lint example.nl.zone\n"
    "  dig TXT _for-sale.example.nl | forsale lint\n";

struct linting {
    struct drafts drafts;
    struct table listed_owners; /* those that have a record with the version tag */
    struct table pairs;
    struct record record;
};

static void print_heading(const struct draft *draft, bool is_first)
{
    struct buffer text = {0}, place = {0};
    text_add_safe(&text, draft->text);
    printf("%s%s\n", is_first ? "" : "\n", buffer_text(&text));
    if (draft->owner && draft->file) {
        buffer_printf(&place, "%s (%s, line %u)", draft->owner, draft->file, draft->line);
        buffer_clear(&text);
        text_add_safe(&text, buffer_span(&place));
        cli_print_detail("  ", "name", "%s", buffer_text(&text));
    }
    buffer_free(&text);
    buffer_free(&place);
}

static void print_offer(struct record *record)
{
    static const char *const labels[] = {
        [TAG_FCOD] = "code", [TAG_FTXT] = "text", [TAG_FURI] = "contact", [TAG_FVAL] = "price"};
    if (record->tag == TAG_NONE)
        cli_print_detail("  ", "ok", "for sale, with no details");
    else
        cli_print_detail("  ", "ok", "for sale, with the %s %s%s", labels[record->tag],
                         buffer_text(&record->value),
                         record->tag == TAG_FVAL ? " (" PRICE_NOTE ")" : "");
}

/* Plain text may stand beside a valid record (section 2.1). A mistyped tag is still a fault. */
static bool is_remark_beside_listing(const struct linting *linting, const struct draft *draft)
{
    return draft->owner && table_find(&linting->listed_owners, span_of(draft->owner)) &&
           !span_has(buffer_span(&linting->record.text), '=');
}

/* Prints the verdict on one draft, and returns false if it has a fault. */
static bool judge(struct linting *linting, const struct draft *draft)
{
    struct record *record = &linting->record;
    if (draft->syntax_error) {
        cli_print_detail("  ", "fault", "%s (RFC 10023, section 3.2)", draft->syntax_error);
        return false;
    }
    if (!record_read(record, draft->rdata)) {
        linting->drafts.arena.failed = true;
        return false;
    }
    const unsigned no_version = 1U << FAULT_NO_VERSION;
    unsigned errors = is_remark_beside_listing(linting, draft) ? 0 : no_version;
    cli_print_faults(record->faults, errors, "  ");
    bool ok = publishing_check(&linting->drafts, draft, record, &linting->pairs) &&
              !record_flags(record) && !(record->faults & errors);
    if (ok && !(record->faults & no_version))
        print_offer(record);
    return ok;
}

static int judge_all(struct linting *linting)
{
    struct drafts *drafts = &linting->drafts;
    for (const struct draft *draft = drafts->first; draft; draft = draft->next)
        if (draft->owner && record_has_version(draft->rdata))
            drafts_remember(drafts, &linting->listed_owners, span_of(draft->owner));
    size_t count = 0;
    bool ok = true;
    for (const struct draft *draft = drafts->first; draft; draft = draft->next) {
        if (!publishing_concerns(drafts, draft))
            continue;
        print_heading(draft, count++ == 0);
        ok &= judge(linting, draft);
    }
    if (drafts->arena.failed)
        return cli_error(EX_OSERR, "out of memory");
    if (count == 0)
        return cli_error(EXIT_FAULT, "the input holds no _for-sale TXT record");
    return ok ? EX_OK : EXIT_FAULT;
}

/* Every record has an "=", so an operand without one that names a file is that file. */
static bool read_operand(struct drafts *drafts, const char *operand, struct error *error)
{
    if (strcmp(operand, "-") == 0 || (!strchr(operand, '=') && access(operand, F_OK) == 0))
        return source_read_file(drafts, operand, error);
    source_read_argument(drafts, span_of(operand));
    return true;
}

static int run(int argc, char **argv)
{
    while (cli_next_option(&lint_command, argc, argv, (struct option[]){{0}}) != -1)
        continue;
    struct linting linting = {0};
    struct error error;
    bool was_read = optind < argc || read_operand(&linting.drafts, "-", &error);
    for (int i = optind; was_read && i < argc; i++)
        was_read = read_operand(&linting.drafts, argv[i], &error);
    int status = !was_read                   ? cli_error(EX_NOINPUT, "%s", error.text)
                 : !linting.drafts.has_input ? cli_usage_error(&lint_command, "no record was given")
                                             : judge_all(&linting);
    record_free(&linting.record);
    table_free(&linting.listed_owners);
    table_free(&linting.pairs);
    drafts_free(&linting.drafts);
    return status;
}

const struct command lint_command = {"lint", "check record text before it is published", help, run};
