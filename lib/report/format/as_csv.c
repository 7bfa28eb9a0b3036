/* The report as RFC 4180 CSV, in which no cell can turn into a formula. */
#include "report/format/cells.h"
#include "report/format/format.h"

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

static void end_cell(struct buffer *out, enum cell cell)
{
    buffer_add_text(out, cell + 1 < CSV_CELL_COUNT ? "," : "\r\n");
}

bool report_as_csv(const struct report *report, struct report_sink sink)
{
    struct buffer out = {0}, joined = {0};
    struct cells cells = {0};
    for (enum cell cell = 0; cell < CSV_CELL_COUNT; cell++) {
        buffer_add_text(&out, cell_names[cell]);
        end_cell(&out, cell);
    }
    for (size_t i = 0; i < report->totals.domains; i++) {
        cells_fill(&cells, report, report->rows[i]);
        for (enum cell cell = 0; cell < CSV_CELL_COUNT; cell++) {
            buffer_clear(&joined);
            cells_add_joined(&joined, buffer_span(&cells.text[cell]), " | ");
            add_cell(&out, buffer_span(&joined));
            end_cell(&out, cell);
        }
        report_flush(&out, sink);
    }
    out.failed |= !cells_free(&cells) || joined.failed;
    buffer_free(&joined);
    return report_close(&out, sink);
}
