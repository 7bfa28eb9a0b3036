#include "lists/domain_list.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <uniconv.h>
#include <unistr.h>

#include "base/input.h"
#include "base/list_file.h"
#include "base/word_list.h"
#include "lists/entry.h"
#include "lists/json_list.h"
#include "lists/layout.h"

enum { WINDOWS_NO_BREAK_SPACE = 0xa0, SHOWN_MAX = 80 };

struct lines {
    struct reading reading;
    struct buffer text; /* the lines that have not been handed over */
    unsigned first_line;
    bool has_row;
    bool is_streaming;
};

static void add_windows_1252(struct buffer *text, struct span line)
{
    size_t len = 0;
    uint8_t *utf8 = u8_conv_from_encoding("CP1252", iconveh_question_mark, line.ptr, line.len, NULL,
                                          NULL, &len);
    for (struct span rest = span_make(utf8, len); rest.len; rest = span_skip(rest, 1)) {
        bool is_space = span_at(rest, 0) == 0xc2 && span_at(rest, 1) == WINDOWS_NO_BREAK_SPACE;
        rest = span_skip(rest, is_space);
        buffer_add_byte(text, is_space ? ' ' : rest.ptr[0]);
    }
    text->failed |= !utf8;
    free(utf8);
}

static void pass_over(const struct reading *reading, struct span text, unsigned line,
                      const char *why)
{
    reading_warn(reading, line, "passed over \"%.*s\", %s",
                 SPAN_ARGS(span_first(span_trim(text), SHOWN_MAX)), why);
}

/* Reads a line of a plain list, or a cell of a table. Either may hold several entries. */
static bool read_entries(const struct reading *reading, struct span text, unsigned line)
{
    struct span rest = line_without_comment(text), item;
    while (list_next_item(&rest, &item)) {
        while (item.len) {
            bool is_url = span_find_text(item, "://") < span_find_any(item, ";|");
            size_t len = is_url ? item.len : span_find_any(item, ";|");
            if (len && !reading_take_entry(reading, span_first(item, len), line))
                return false;
            item = span_skip(item, len + 1);
        }
    }
    return true;
}

static bool read_plain_list(const struct reading *reading, struct rows body)
{
    for (; body.rest.len; body.line++)
        if (!read_entries(reading, span_cut(&body.rest, '\n'), body.line))
            return false;
    return true;
}

static bool is_total(struct row row)
{
    struct span first = row_cell(row, 0);
    return word_list_has(" total totaal summe gesamt ", span_take_while(&first, ascii_is_alpha));
}

/* A row such as "Total Energies,totalenergies" is no sum, since its `cell` has a word. */
static bool is_sum(struct row row, struct span cell)
{
    struct span first = row_cell(row, 0);
    size_t letters = span_count(first, ascii_is_alpha);
    return is_total(row) && !entry_resembles_domain(cell) &&
           !ascii_is_alpha(span_at(first, letters + 1)) &&
           (cell.ptr == first.ptr || !ascii_is_alpha(span_at(cell, 0)));
}

/* True for a line of prose under a table of several columns, such as "Exported on 1 May". */
static bool is_footer(const struct layout *layout, struct row row)
{
    struct span text = row_cell(row, 0);
    if (row_cell_count(layout->heading) < 2 || !span_has(text, ' '))
        return false;
    for (struct span word; list_next_item(&text, &word);)
        if (entry_resembles_domain(word))
            return false;
    struct span cell;
    for (row_take_cell(&row, &cell); row_take_cell(&row, &cell);)
        if (cell.len)
            return false;
    return true;
}

/* A cell that is one URL is one entry, whatever its path holds. */
static bool read_cell(const struct reading *reading, struct span cell, unsigned line)
{
    size_t scheme_end = span_find_text(cell, "://");
    struct span rest = span_skip(cell, scheme_end + 1);
    bool is_one_url = scheme_end < span_find_any(cell, ",;|") &&
                      span_find_any(cell, " \t\n") == cell.len &&
                      span_find_text(rest, "://") == rest.len;
    return (is_one_url ? reading_take_entry : read_entries)(reading, cell, line);
}

/* Two stray quotes make one cell of the rows between them, and that is valid CSV. */
static void warn_of_quoted_rows(const struct reading *reading, struct row row, size_t column)
{
    struct span taken = row_cell(row, column);
    for (struct span rest = row.text; span_has(row.text, '\n') && rest.len; row.line++) {
        struct row alone = {span_cut(&rest, '\n'), row.line, row.delimiter};
        struct span cell = row_cell(alone, column);
        bool is_taken = cell.ptr + cell.len > taken.ptr && cell.ptr < taken.ptr + taken.len;
        if (!is_taken && entry_resembles_domain(span_cut(&cell, '"')))
            pass_over(reading, alone.text, row.line,
                      "which lies in a quoted cell of several lines; look for a stray quote");
    }
}

/* Returns true if a cell has a stray quote. A domain that no heading explains gets a warning. */
static bool review_cells(const struct reading *reading, const struct layout *layout, struct row row)
{
    bool has_stray_quote = false;
    struct row heading = layout->heading;
    struct span cell, name;
    if (row.delimiter == ' ')
        row.text = line_without_comment(row.text);
    for (size_t column = 0; row_take_cell(&row, &cell); column++) {
        bool has_heading = row_take_cell(&heading, &name);
        has_stray_quote |= span_starts(cell, "\"");
        if (column != layout->column && !has_heading && !reading->reader->column &&
            entry_resembles_domain(cell))
            pass_over(reading, cell, row.line, "which is not in the column of domains");
    }
    return has_stray_quote;
}

static bool read_table(struct reading reading, struct layout *layout)
{
    reading.is_lenient = review_cells(&reading, layout, layout->heading);
    for (struct row row; rows_next(&layout->body, &row);) {
        struct span cell = row_cell(row, layout->column);
        warn_of_quoted_rows(&reading, row, layout->column);
        /* Exports that were joined repeat their heading, and some end in a sum or a remark. */
        if (span_equal(row.text, layout->heading.text) || is_sum(row, cell))
            continue;
        /* Settings that loaded while a stray quote hid a bad row must go on loading. */
        reading.is_lenient |= review_cells(&reading, layout, row);
        if (span_take(&cell, "\""))
            cell = span_trim(cell);
        if (!line_without_comment(cell).len || is_footer(layout, row) ||
            (is_total(row) && !entry_resembles_domain(cell)))
            pass_over(&reading, row.text, row.line, "which has no domain in the column of domains");
        else if (!read_cell(&reading, cell, row.line))
            return false;
    }
    return true;
}

/* What stands before the first domain may be a mistyped row, unless a known heading ends it. */
static void warn_of_titles(const struct reading *reading, const struct layout *layout,
                           struct span text)
{
    struct rows rows = {text, 1, layout->body.delimiter};
    for (struct row row; rows_next(&rows, &row) && row.line < layout->body.line;) {
        bool is_title =
            layout->is_named && (row.line == layout->heading.line || !layout_holds_entries(row));
        if (is_title || span_starts_nocase(row.text, "sep="))
            warn_of_quoted_rows(reading, row, layout->column);
        else
            pass_over(reading, row.text, row.line,
                      "as a title; correct it, or put # in front if it is one");
    }
}

static bool read_text(const struct reading *reading, struct span text)
{
    struct layout layout;
    if (json_list_starts(text))
        return json_list_read(reading, text);
    if (!layout_find(&layout, text, reading->reader, reading->error))
        return error_prefix(reading->error, "%s", input_name(reading->path));
    warn_of_titles(reading, &layout, text);
    return layout.is_table ? read_table(*reading, &layout) : read_plain_list(reading, layout.body);
}

/* A line that is not UTF-8 is taken for Windows-1252, in which spreadsheets save CSV. */
static bool take_line(void *context, struct span line, unsigned number, struct error *error)
{
    struct lines *lines = context;
    const struct reading *reading = &lines->reading;
    struct buffer *text = &lines->text;
    size_t start = text->len;
    if (u8_check((const uint8_t *)line.ptr, line.len))
        add_windows_1252(text, line);
    else
        buffer_add(text, line);
    buffer_add_byte(text, '\n');
    if (text->failed)
        return error_set(error, "out of memory");

    struct rows latest = {span_skip(buffer_span(text), start), number, ' '};
    struct row row;
    if (!lines->has_row && rows_next(&latest, &row)) {
        lines->has_row = true;
        lines->is_streaming = reading->reader->on_pause && !reading->reader->column &&
                              !json_list_starts(row.text) && layout_is_plain_list(row);
    }
    if (!lines->is_streaming)
        return true;
    bool ok = read_plain_list(reading, (struct rows){buffer_span(text), lines->first_line, ' '});
    buffer_clear(text);
    lines->first_line = number + 1;
    return ok;
}

static void pass_on_pause(void *context)
{
    const struct lines *lines = context;
    if (lines->is_streaming)
        lines->reading.reader->on_pause(lines->reading.reader->context);
}

bool domain_list_read(const char *path, const struct domain_list_reader *reader,
                      struct error *error)
{
    struct lines lines = {.reading = {path, reader, error, false}, .first_line = 1};
    bool ok = read_lines_with_pauses(path, take_line, pass_on_pause, &lines, error) &&
              (lines.is_streaming || read_text(&lines.reading, buffer_span(&lines.text)));
    buffer_free(&lines.text);
    return ok;
}

bool list_is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}
