/* The report as RFC 4180 CSV, in which no cell can turn into a formula. */
#include "cli/report/format/cells.h"
#include "cli/report/format/format.h"

static bool is_padding(int byte)
{
    return byte == ' ' || byte == '"';
}

static bool starts_formula(struct span text)
{
    /* East Asian editions of spreadsheets take the full-width signs too. */
    static const char *const signs[] = {"=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20"};
    text = span_skip(text, span_count(text, is_padding));
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (span_starts(text, signs[i]))
            return true;
    return false;
}

static void add_cell(struct buffer *out, struct span text)
{
    bool quoted = span_find_any(text, "\",;") < text.len;
    buffer_add_text(out, quoted ? "\"" : "");
    for (size_t i = 0; i < text.len; i++) {
        /* Where the list separator is a semicolon, a spreadsheet starts a new cell at each. */
        if ((i == 0 || span_at(text, i - 1) == ';') && starts_formula(span_skip(text, i)))
            buffer_add_byte(out, '\'');
        if (span_at(text, i) == '"')
            buffer_add_byte(out, '"');
        buffer_add_byte(out, span_at(text, i));
    }
    buffer_add_text(out, quoted ? "\"" : "");
}

struct columns {
    enum cell cells[CSV_CELL_COUNT];
    size_t count;
};

static struct columns columns_of(const struct report *report)
{
    static const enum cell of_unlisted[] = {
        CELL_DOMAIN, CELL_UNICODE, CELL_FIRST_SEEN, CELL_LAST_SEEN, CELL_MESSAGES, CELL_NEW,
        CELL_ROLES,  CELL_BRAND,   CELL_LOOKALIKE,  CELL_STATUS,    CELL_SAMPLES,
    };
    bool is_unlisted = report->options.unlisted_only;
    struct columns columns = {.count = is_unlisted ? COUNT_OF(of_unlisted) : CSV_CELL_COUNT};
    for (size_t i = 0; i < columns.count; i++)
        columns.cells[i] = is_unlisted ? of_unlisted[i] : (enum cell)i;
    return columns;
}

static void end_cell(struct buffer *out, size_t column, const struct columns *columns)
{
    buffer_add_text(out, column + 1 < columns->count ? "," : "\r\n");
}

bool report_as_csv(const struct report *report, struct report_sink sink)
{
    struct buffer out = {0}, joined = {0};
    struct cells cells = {0};
    struct columns columns = columns_of(report);
    struct row_list list =
        report->options.unlisted_only ? report->unlisted_lookalikes : report->domains;
    for (size_t column = 0; column < columns.count; column++) {
        buffer_add_text(&out, cell_names[columns.cells[column]]);
        end_cell(&out, column, &columns);
    }
    for (size_t i = 0; i < list.count; i++) {
        cells_fill(&cells, report, list.rows[i]);
        for (size_t column = 0; column < columns.count; column++) {
            buffer_clear(&joined);
            cells_add_joined(&joined, buffer_span(&cells.text[columns.cells[column]]), " | ");
            add_cell(&out, buffer_span(&joined));
            end_cell(&out, column, &columns);
        }
        report_flush(&out, sink);
    }
    out.failed |= !cells_free(&cells) || joined.failed;
    buffer_free(&joined);
    return report_close(&out, sink);
}
