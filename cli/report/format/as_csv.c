/* The report as RFC 4180 CSV, in which no cell can turn into a formula. */
#include "cli/report/format/cells.h"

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

static const enum cell unlisted_columns[] = {
    CELL_DOMAIN, CELL_UNICODE, CELL_FIRST_SEEN, CELL_LAST_SEEN, CELL_MESSAGES, CELL_NEW,
    CELL_ROLES,  CELL_BRAND,   CELL_LOOKALIKE,  CELL_STATUS,    CELL_SAMPLES,  CELL_TENANT_OF,
};

/* Without cells, adds the names of the columns. */
static void add_record(struct buffer *out, bool is_unlisted, const struct buffer *cells)
{
    struct buffer joined = {0};
    size_t count = is_unlisted ? COUNT_OF(unlisted_columns) : CSV_CELL_COUNT;
    for (size_t i = 0; i < count; i++) {
        enum cell cell = is_unlisted ? unlisted_columns[i] : (enum cell)i;
        if (cells && cell == CELL_BRAND && cells[CELL_BRANDS].len)
            cell = CELL_BRANDS;
        buffer_clear(&joined);
        cells_add_joined(&joined, cells ? buffer_span(&cells[cell]) : span_of(cell_names[cell]),
                         " | ");
        add_cell(out, need_span(&joined));
        buffer_add_text(out, i + 1 < count ? "," : "\r\n");
    }
    buffer_free(&joined);
}

void report_as_csv(struct buffer *out, const struct report *report, struct output *output)
{
    bool is_unlisted = report->options.unlisted_only;
    struct row_list list = is_unlisted ? report->unlisted_lookalikes : report->domains;
    add_record(out, is_unlisted, NULL);
    for (size_t i = 0; i < list.count; i++)
        add_record(out, is_unlisted, cells_of(output, list.rows[i]));
}
