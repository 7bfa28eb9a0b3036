/* The report as a feed: a plain list, a response policy zone, or a MISP event. */
#include "base/json_writer.h"
#include "base/random.h"
#include "base/timestamp.h"
#include "cli/report/format/cells.h"

/* One name that is too long for its zone makes the whole zone fail to load. */
enum { ZONE_NAME_MAX = 60, POLICY_NAME_MAX = HOST_MAX - ZONE_NAME_MAX - sizeof "*." };

void report_as_list(struct buffer *out, const struct report *report, struct output *output)
{
    (void)output;
    for (size_t i = 0; i < report->shown.count; i++)
        buffer_printf(out, "%s\n", report->shown.rows[i]->domain);
}

void report_as_rpz(struct buffer *out, const struct report *report, struct output *output)
{
    (void)output;
    buffer_printf(out,
                  "$TTL 300\n@ SOA localhost. hostmaster.localhost. %u 3600 600 604800 300\n@ NS "
                  "localhost.\n",
                  (unsigned)time(NULL));
    for (size_t i = 0; i < report->shown.count; i++) {
        const char *name = report->shown.rows[i]->domain;
        if (strlen(name) <= POLICY_NAME_MAX)
            buffer_printf(out, "%s CNAME .\n*.%s CNAME .\n", name, name);
        else
            cli_error(EX_OK, "%s is too long for a policy zone, and is left out", name);
    }
}

/* RFC 9562, version 4. */
static void put_uuid(struct json_writer *json)
{
    uint16_t parts[8];
    char text[40];
    random_fill(parts, sizeof parts);
    snprintf(text, sizeof text, "%04x%04x-%04x-4%03x-%04x-%04x%04x%04x", parts[0], parts[1],
             parts[2], parts[3] & 0xfff, 0x8000 | (parts[4] & 0x3fff), parts[5], parts[6],
             parts[7]);
    json_put_text(json, "uuid", text);
}

static void put_attribute(struct json_writer *json, const struct row *row, struct buffer *text)
{
    struct buffer comment = {0};
    buffer_add_text(&comment, row->status == STATUS_YES ? "for sale; " : "");
    cells_add_joined(&comment, buffer_span(&text[CELL_FLAGS]), ", ");
    if (text[CELL_BRAND].len)
        buffer_printf(&comment, "; imitates %s (%s)", buffer_text(&text[CELL_BRAND]),
                      buffer_text(&text[CELL_LOOKALIKE]));
    buffer_printf(&comment, "; first seen %s", buffer_text(&text[CELL_FIRST_DATE]));
    json_open_object(json, NULL);
    put_uuid(json);
    json_put_text(json, "type", "domain");
    json_put_text(json, "category", "Network activity");
    json_put_text(json, "value", row->domain);
    json_put_truth(json, "to_ids", true);
    json_put_span(json, "comment", need_span(&comment));
    json_close_object(json);
    buffer_free(&comment);
}

void report_as_misp(struct buffer *out, const struct report *report, struct output *output)
{
    struct json_writer writer, *json = &writer;
    json_begin(json, out);
    json_open_object(json, "Event");
    put_uuid(json);
    json_put_text(json, "info", "Domains to block, from forsale report");
    json_put_text(json, "date", timestamp_date(time(NULL)).text);
    json_put_text(json, "threat_level_id", "4"); /* undefined */
    json_put_text(json, "analysis", "0");        /* initial */
    json_put_text(json, "distribution", "0");    /* this organisation only */
    json_put_truth(json, "published", false);
    json_open_array(json, "Attribute");
    for (size_t i = 0; i < report->shown.count; i++)
        put_attribute(json, report->shown.rows[i], cells_of(output, report->shown.rows[i]));
    json_close_array(json);
    json_close_object(json);
    json_end(json);
}
