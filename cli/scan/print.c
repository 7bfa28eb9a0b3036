#include "cli/scan/print.h"

#include <stdio.h>

#include "cli/cli.h"
#include "cli/scan/weights.h"
#include "output/display.h"

static bool print_line(struct buffer *line)
{
    bool ok = !line->failed;
    puts(buffer_text(line));
    buffer_free(line);
    return ok;
}

/* Adds what kept the check from seeing all of the message. */
static void add_gaps(struct buffer *line, const struct result *result, unsigned limits)
{
    buffer_add_text(line, limits ? "; limits hit: " : "");
    buffer_add_bit_names(line, limit_names, limits, ", ");
    buffer_add_text(line, result->unread ? "; not read: " : "");
    buffer_add_bit_names(line, unread_names, result->unread, ", ");
    buffer_add_text(line, result->is_cut_short ? "; a part of the message is missing" : "");
}

static bool print_name(const char *name, unsigned roles)
{
    struct buffer line = {0};
    buffer_add_text(&line, "  ");
    display_add_name(&line, name);
    buffer_add_text(&line, " as ");
    buffer_add_bit_names(&line, role_names, roles, ", ");
    return print_line(&line);
}

static bool print_status(const struct result *result)
{
    struct buffer line = {0};
    buffer_printf(&line, "%s: %s, ", result->source, status_name(result->status));
    if (result->found)
        display_add_count(&line, result->found, "domain");
    else
        buffer_add_text(&line, result->status == STATUS_NO ? "nothing" : "could not tell what is");
    buffer_add_text(&line, " for sale (");
    display_add_count(&line, result->checked, "name");
    buffer_add_text(&line, " checked");
    if (result->failed)
        buffer_printf(&line, ", %zu without an answer from DNS", result->failed);
    if (result->skipped)
        buffer_printf(&line, ", %zu over max_lookups", result->skipped);
    add_gaps(&line, result, result->limits);
    buffer_add_text(&line, ")");
    return print_line(&line);
}

static void print_audit_fields(const struct result *result)
{
    const char *const fields[][2] = {
        {"client", result->client}, {"from", result->from}, {"subject", result->subject}};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (fields[i][1])
            cli_print_detail("  ", fields[i][0], "%s", fields[i][1]);
}

static bool print_lookalikes(const struct result *result)
{
    bool ok = true;
    for (size_t i = 0; i < result->lookalike_count; i++) {
        const struct lookalike *lookalike = &result->lookalikes[i];
        ok &= print_name(lookalike->domain, lookalike->roles);
        cli_print_detail("    ", "imitates", "%s (%s); no listing was found for it",
                         lookalike->brand, lookalike->kind);
    }
    return ok;
}

static void print_withheld(const struct result *result)
{
    for (const struct withheld *at = result->withheld; at; at = at->next)
        printf("  %s: %s, for the recipients who have %s; no header tells of it\n", at->domain,
               flag_names[__builtin_ctz(at->flag)], at->brand);
}

bool scan_print_result(const struct result *result)
{
    bool ok = print_status(result);
    print_audit_fields(result);
    for (size_t i = 0; i < result->found; i++) {
        ok &= print_name(result->listings[i].domain, result->listings[i].roles);
        cli_print_listing(&result->listings[i], "    ");
        scan_print_weights(result, i, "    ");
    }
    ok &= print_lookalikes(result);
    print_withheld(result);
    if (result->allow_senders)
        printf("  allow_senders: %s (dkim=%s)\n",
               strcmp(result->allow_senders, "pass") == 0
                   ? "the sender is allowed, so nothing is a pitch"
                   : "the sender is not allowed without a valid signature",
               result->allow_senders);
    for (size_t i = 0; i < result->solicitation_count; i++) {
        const struct solicitation *solicitation = &result->solicitations[i];
        const char *missing = solicitation->failed ? "no answer from DNS" : "no definition found";
        printf("  solicitation keyword %s: %s\n", solicitation->keyword,
               solicitation->uri ? solicitation->uri : missing);
    }
    return ok;
}

bool scan_print_hosts(const struct result *result)
{
    size_t count = 0;
    for (const struct found_host *host = result->hosts; host; host = host->next)
        count += host->roles != 0;
    struct buffer line = {0};
    buffer_printf(&line, "%s: ", result->source);
    display_add_count(&line, count, "host");
    add_gaps(&line, result, result->limits & ~(unsigned)LIMIT_LOOKUPS);
    bool ok = print_line(&line);
    print_audit_fields(result);
    for (const struct found_host *host = result->hosts; host; host = host->next)
        if (host->roles)
            ok &= print_name(host->name, host->roles);
    for (size_t i = 0; i < result->lookalike_count; i++)
        printf("  %s imitates %s (%s)\n", result->lookalikes[i].domain, result->lookalikes[i].brand,
               result->lookalikes[i].kind);
    print_withheld(result);
    return ok;
}

void scan_print_totals(const struct scan_totals *totals, bool used_dns)
{
    struct buffer text = {0};
    buffer_add_text(&text, "Scanned ");
    display_add_count(&text, totals->messages, "message");
    if (!used_dns)
        buffer_add_text(&text, " without DNS, so nothing was looked up.\n");
    else
        buffer_printf(&text, ": %zu with a domain for sale, %zu without, %zu unknown.\n",
                      totals->statuses[STATUS_YES], totals->statuses[STATUS_NO],
                      totals->statuses[STATUS_UNKNOWN]);
    if (totals->skipped)
        buffer_printf(&text, "skip_recipients left %zu unchecked.\n", totals->skipped);
    if (totals->unanswered) {
        buffer_add_text(&text, "DNS left names unanswered in ");
        display_add_count(&text, totals->unanswered, "message");
        buffer_add_text(&text, "; if that is many, check nameservers or raise dns_timeout.\n");
    }
    if (totals->plain_reports) {
        buffer_add_text(&text, "In ");
        display_add_count(&text, totals->plain_reports, "message");
        buffer_add_text(
            &text,
            " an attached message was absent or unreadable, so the message itself was checked.\n");
    }
    if (totals->other_files) {
        buffer_add_text(&text, "Passed over ");
        display_add_count(&text, totals->other_files, "file");
        buffer_printf(&text, " without mail, such as %.*s.\n",
                      SPAN_ARGS(buffer_span(&totals->other_example)));
    }
    if (totals->bad_inputs) {
        display_add_count(&text, totals->bad_inputs, "input");
        buffer_add_text(&text, " could not be read.\n");
    }
    fflush(stdout);
    fputs(buffer_text(&text), stderr);
    buffer_free(&text);
}
