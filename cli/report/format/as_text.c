/* The report for a terminal: a table of domains, with the details of each indented below it. */
#include "cli/report/format/cells.h"
#include "cli/report/format/summary.h"
#include "output/display.h"

/* A longer name pushes its own line aside, not the whole table. */
enum { MAX_DOMAIN_WIDTH = 40 };

static void add_domain_counts(struct buffer *out, const struct report *report)
{
    const struct row_counts *counts = &report->totals.for_sale;
    size_t withdrawn = report->domains.count - counts->domains;
    display_add_count(out, counts->domains, report->options.new_only ? "new domain" : "domain");
    buffer_add_text(out, " for sale");
    if (counts->domains) {
        buffer_add_text(out, ": ");
        display_add_count(out, counts->lookalikes, "lookalike");
        buffer_printf(out, ", %zu of your own, %zu repriced", counts->own_domains,
                      counts->repriced);
        if (report->has_baseline && !report->options.new_only)
            buffer_printf(out, ", %zu new", counts->new_domains);
        if (counts->pitched)
            buffer_printf(out, ", %zu pitched", counts->pitched);
    }
    if (withdrawn)
        buffer_printf(out, "; %zu withdrawn", withdrawn);
    buffer_add_byte(out, '\n');
}

static void add_line_counts(struct buffer *out, const struct report *report)
{
    const struct tally *tally = &report->tally;
    if (tally->messages || !report->totals.lookups) {
        buffer_printf(out, "%zu of ", tally->counts.listed);
        display_add_count(out, tally->messages, "logged message");
        buffer_printf(out, " named a domain for sale%s",
                      report->options.new_only ? ", new or not" : "");
        if (tally->counts.pitches)
            buffer_printf(out, "; %zu pitched one", tally->counts.pitches);
        buffer_add_text(out, ".\n");
    }
    if (report->totals.lookups) {
        buffer_add_text(out, "Sweeps made ");
        display_add_count(out, report->totals.lookups, "lookup");
        buffer_add_text(out, ".\n");
    }
}

static void add_headline(struct buffer *out, const struct report *report)
{
    summary_add_period(out, report);
    buffer_add_byte(out, '\n');
    if (!report->options.unlisted_only)
        add_domain_counts(out, report);
    if (report->unlisted_lookalikes.count || report->options.unlisted_only) {
        display_add_count(out, report->unlisted_lookalikes.count, "unlisted lookalike");
        buffer_add_text(out, " in mail");
        if (report->tenants.count)
            buffer_printf(out, ", %zu of them at a shared host", report->tenants.count);
        buffer_add_byte(out, '\n');
    }
    if (!report->options.unlisted_only)
        add_line_counts(out, report);
    summary_add_caveats(out, report);
}

static void add_changes(struct buffer *out, const struct report *report)
{
    bool is_quiet = report->totals.changes[CHANGE_NONE] == report->domains.count;
    buffer_add_text(out, is_quiet ? "\nNothing changed since " : "\nChanges since ");
    summary_add_baseline(out, report);
    buffer_add_byte(out, '\n');
    for (enum change change = CHANGE_NEW; change <= CHANGE_WITHDRAWN; change++)
        for (size_t i = 0; i < report->domains.count; i++)
            if (report->domains.rows[i]->change == change)
                buffer_printf(out, "    %-10s%s\n", change_names[change],
                              report->domains.rows[i]->domain);
}

static int domain_width(struct row_list list, const char *title)
{
    size_t width = strlen(title);
    for (size_t i = 0; i < list.count; i++) {
        size_t len = strlen(list.rows[i]->domain);
        width = len > width && len <= MAX_DOMAIN_WIDTH ? len : width;
    }
    return (int)width;
}

static void add_detail(struct buffer *out, const char *label, const struct buffer *cell,
                       const char *separator)
{
    if (cell->len == 0)
        return;
    buffer_printf(out, "    %-10s", label);
    cells_add_joined(out, need_span(cell), separator);
    buffer_add_byte(out, '\n');
}

static void add_aside(struct buffer *cell, struct buffer *aside)
{
    if (aside->len)
        buffer_printf(cell, " (%s)", buffer_text(aside));
}

/* The last column has a listing's price, or else says what DNS answered. */
static void add_last_column(struct buffer *out, const struct row *row, struct buffer *text)
{
    if (row->is_unlisted_lookalike) {
        static const char *const answers[] = {
            [STATUS_NO] = "no", [STATUS_YES] = "yes, by now", [STATUS_UNKNOWN] = "could not tell"};
        buffer_add_text(out, answers[row->status]);
        return;
    }
    if (row_is_withdrawn(row))
        buffer_add_text(out, text[CELL_PRICE].len ? "withdrawn, was " : "withdrawn");
    else if (!text[CELL_PRICE].len)
        buffer_add_text(out, "-");
    cells_add_joined(out, buffer_span(&text[CELL_PRICE]), " or ");
}

static void add_row(struct buffer *out, const struct row *row, struct buffer *text, int width)
{
    static const char below[] = "\n              ";
    buffer_printf(out, "%-*s  %8s  %s  %s  ", width, buffer_text(&text[CELL_DOMAIN]),
                  buffer_text(&text[CELL_MESSAGES]), buffer_text(&text[CELL_FIRST_DATE]),
                  buffer_text(&text[CELL_LAST_DATE]));
    add_last_column(out, row, text);
    buffer_add_byte(out, '\n');
    add_aside(&text[CELL_BRAND], &text[CELL_BRAND_UNICODE]);
    add_aside(&text[CELL_BRAND], &text[CELL_LOOKALIKE]);
    add_detail(out, "reads as", &text[CELL_UNICODE], "");
    add_detail(out, "new", &text[CELL_NEW], "");
    add_detail(out, "imitates", &text[CELL_BRAND], "");
    add_detail(out, "brands", &text[CELL_BRANDS], ", ");
    add_detail(out, "roles", &text[CELL_ROLES], ", ");
    if (!row->is_unlisted_lookalike)
        add_detail(out, "flags", &text[CELL_FLAGS], ", ");
    if (row->pitches) {
        buffer_add_text(&text[CELL_PITCHES], row->reasons ? ": " : "");
        cells_add_joined(&text[CELL_PITCHES], buffer_span(&text[CELL_REASONS]), ", ");
        add_detail(out, "pitches", &text[CELL_PITCHES], "");
    }
    if (row_is_withdrawn(row))
        add_detail(out, "checked", &text[CELL_CHECKED_DATE], "");
    buffer_add_text(out, row->recheck_failed ? "    recheck   no answer from DNS\n" : "");
    add_detail(out, "DKIM", &text[CELL_DKIM], ", ");
    add_detail(out, "prices", &text[CELL_PRICE_HISTORY], " -> ");
    add_detail(out, "contact", &text[CELL_CONTACT], below);
    add_detail(out, "text", &text[CELL_TEXT], below);
    bool has_audit_fields = strstr(buffer_text(&text[CELL_SAMPLES]), ", ");
    add_detail(out, "samples", &text[CELL_SAMPLES], has_audit_fields ? below : ", ");
}

static void add_contact_hosts(struct buffer *out, const struct ranking *hosts)
{
    buffer_add_text(out, hosts->count ? "\n DOMAINS  CONTACT HOST\n" : "");
    for (unsigned i = 0; i < hosts->count; i++)
        buffer_printf(out, "%8lld  %s\n", (long long)hosts->items[i].score,
                      hosts->items[i].text.ptr);
}

static void add_table(struct buffer *out, struct output *output, struct row_list list)
{
    if (list.count == 0)
        return;
    bool is_unlisted = list.rows[0]->is_unlisted_lookalike;
    const char *title = list.rows[0]->tenant_of ? "SHARED HOST'S TENANT"
                        : is_unlisted           ? "UNLISTED LOOKALIKE"
                                                : "DOMAIN";
    int width = domain_width(list, title);
    buffer_printf(out, "\n%-*s  MESSAGES  FIRST SEEN  LAST SEEN   %s\n", width, title,
                  is_unlisted ? "FOR SALE" : "PRICE");
    for (size_t i = 0; i < list.count; i++)
        add_row(out, list.rows[i], cells_of(output, list.rows[i]), width);
}

void report_as_text(struct buffer *out, const struct report *report, struct output *output)
{
    /* Cron mails whatever is printed, so a run without news says only what it could not tell. */
    bool has_no_news = report->state && !report->totals.printed_rows;
    (has_no_news ? summary_add_caveats : add_headline)(out, report);
    if (summary_has_changes(report))
        add_changes(out, report);
    struct row_list unlisted = report->unlisted_lookalikes;
    unlisted.count -= report->tenants.count;
    add_table(out, output, unlisted);
    add_table(out, output, report->tenants);
    buffer_add_text(out, report->tenants.count ? REPORT_TENANT_NOTE "\n" : "");
    if (report->domains.count && !report->options.unlisted_only) {
        add_table(out, output, report->domains);
        add_contact_hosts(out, &report->contact_hosts);
        buffer_add_text(out, "\n" REPORT_PRICE_NOTE "\n");
    }
}
