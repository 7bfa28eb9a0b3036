#include "cli/scan_print.h"

#include <stdio.h>

#include "cli/cli.h"
#include "output/display.h"

static bool print_line(struct buffer *line)
{
    bool ok = !line->failed;
    puts(buffer_text(line));
    buffer_free(line);
    return ok;
}

static void add_limits(struct buffer *line, unsigned limits)
{
    buffer_add_text(line, limits ? "; limits hit: " : "");
    buffer_add_bit_names(line, limit_names, limits, ", ");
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
    add_limits(&line, result->limits);
    buffer_add_text(&line, ")");
    return print_line(&line);
}

bool scan_print_result(const struct result *result)
{
    bool ok = print_status(result);
    for (size_t i = 0; i < result->found; i++) {
        ok &= print_name(result->listings[i].domain, result->listings[i].roles);
        cli_print_listing(&result->listings[i], "    ");
    }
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
    add_limits(&line, result->limits & ~(unsigned)LIMIT_LOOKUPS);
    bool ok = print_line(&line);
    for (const struct found_host *host = result->hosts; host; host = host->next)
        if (host->roles)
            ok &= print_name(host->name, host->roles);
    return ok;
}
