/* The report for a terminal: a table of domains, with the details of each indented below it. */
#include "output/display.h"
#include "report/format/cells.h"
#include "report/format/format.h"
#include "report/format/summary.h"

/* A longer name pushes its own line aside, not the whole table. */
enum { MAX_DOMAIN_WIDTH = 40 };

static void add_headline(struct buffer *out, const struct report *report)
{
    const struct report_totals *totals = &report->totals;
    const char *noun = report->new_only ? "new domain" : "domain";
    summary_add_period(out, report);
    buffer_add_text(out, "\n");
    display_add_count(out, totals->domains, noun);
    buffer_add_text(out, " for sale");
    if (totals->domains) {
        buffer_add_text(out, ": ");
        display_add_count(out, totals->lookalikes, "lookalike");
        buffer_printf(out, ", %zu of your own, %zu repriced", totals->own_domains,
                      totals->repriced);
        if (report->has_since && !report->new_only)
            buffer_printf(out, ", %zu new", totals->new_domains);
    }
    buffer_printf(out, "\n%zu of ", totals->listed);
    display_add_count(out, totals->messages, "logged message");
    buffer_printf(out, " named a domain for sale%s.\n", report->new_only ? ", new or not" : "");
    summary_add_caveats(out, report);
}

static int domain_width(const struct report *report)
{
    size_t width = strlen("DOMAIN");
    for (size_t i = 0; i < report->totals.domains; i++) {
        size_t len = strlen(report->rows[i]->domain);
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
    cells_add_joined(out, buffer_span(cell), separator);
    buffer_add_byte(out, '\n');
}

static void add_aside(struct buffer *cell, struct buffer *aside)
{
    if (aside->len)
        buffer_printf(cell, " (%s)", buffer_text(aside));
}

static void add_row(struct buffer *out, struct buffer *text, int width)
{
    static const char below[] = "\n              ";
    buffer_printf(out, "%-*s  %8s  %s  %s  ", width, buffer_text(&text[CELL_DOMAIN]),
                  buffer_text(&text[CELL_MESSAGES]), buffer_text(&text[CELL_FIRST_DATE]),
                  buffer_text(&text[CELL_LAST_DATE]));
    cells_add_joined(out, buffer_span(&text[CELL_PRICE]), " or ");
    buffer_add_text(out, text[CELL_PRICE].len ? "\n" : "-\n");
    add_aside(&text[CELL_BRAND], &text[CELL_BRAND_UNICODE]);
    add_aside(&text[CELL_BRAND], &text[CELL_LOOKALIKE]);
    add_detail(out, "reads as", &text[CELL_UNICODE], "");
    add_detail(out, "new", &text[CELL_NEW], "");
    add_detail(out, "imitates", &text[CELL_BRAND], "");
    add_detail(out, "roles", &text[CELL_ROLES], ", ");
    add_detail(out, "flags", &text[CELL_FLAGS], ", ");
    add_detail(out, "DKIM", &text[CELL_DKIM], ", ");
    add_detail(out, "prices", &text[CELL_PRICE_HISTORY], " -> ");
    add_detail(out, "contact", &text[CELL_CONTACT], below);
    add_detail(out, "text", &text[CELL_TEXT], below);
    add_detail(out, "samples", &text[CELL_SAMPLES], ", ");
}

static void add_contact_hosts(struct buffer *out, const struct ranking *hosts)
{
    buffer_add_text(out, hosts->count ? "\n DOMAINS  CONTACT HOST\n" : "");
    for (unsigned i = 0; i < hosts->count; i++)
        buffer_printf(out, "%8lld  %s\n", (long long)hosts->items[i].score, hosts->items[i].text);
}

bool report_as_text(const struct report *report, struct report_sink sink)
{
    struct buffer out = {0};
    struct cells cells = {0};
    int width = domain_width(report);
    add_headline(&out, report);
    if (report->totals.domains)
        buffer_printf(&out, "\n%-*s  MESSAGES  FIRST SEEN  LAST SEEN   PRICE\n", width, "DOMAIN");
    for (size_t i = 0; i < report->totals.domains; i++) {
        cells_fill(&cells, report, report->rows[i]);
        add_row(&out, cells.text, width);
        report_flush(&out, sink);
    }
    add_contact_hosts(&out, &report->contact_hosts);
    buffer_add_text(&out, report->totals.domains ? "\n" REPORT_PRICE_NOTE "\n" : "");
    out.failed |= !cells_free(&cells);
    return report_close(&out, sink);
}
