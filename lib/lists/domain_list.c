#include "lists/domain_list.h"

#include <stdlib.h>
#include <uniconv.h>
#include <unistr.h>

#include "base/input.h"
#include "base/list_file.h"
#include "lists/entry.h"
#include "lists/layout.h"

enum { WINDOWS_NO_BREAK_SPACE = 0xa0 };

struct reading {
    const char *path;
    const struct domain_list_reader *reader;
    struct error *error;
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

static bool read_entry(const struct reading *reading, struct span entry, unsigned line)
{
    const struct domain_list_reader *reader = reading->reader;
    char name[HOST_SIZE];
    bool is_domain = entry_read_domain(entry, name, reading->error);
    if (is_domain && reader->on_domain(reader->context, name, line, reading->error))
        return true;
    error_prefix(reading->error, "%s:%u", input_name(reading->path), line);
    if (is_domain || !reader->on_bad_entry)
        return false;
    reader->on_bad_entry(reader->context, reading->error);
    return true;
}

/* Reads a line of a plain list, or a cell of a table. Either may hold several entries. */
static bool read_entries(const struct reading *reading, struct span text, unsigned line)
{
    struct span rest = line_without_comment(text), item;
    while (list_next_item(&rest, &item)) {
        while (item.len) {
            bool is_url = span_find_text(item, "://") < span_find_any(item, ";|");
            size_t len = is_url ? item.len : span_find_any(item, ";|");
            if (len && !read_entry(reading, span_first(item, len), line))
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
    static const char *const words[] = {"total", "totaal", "summe", "gesamt"};
    struct span first = row_cell(row, 0);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (span_is_nocase(span_first(first, span_count(first, ascii_is_alpha)), words[i]))
            return true;
    return false;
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
    return (is_one_url ? read_entry : read_entries)(reading, cell, line);
}

static bool read_table(const struct reading *reading, struct layout *layout)
{
    for (struct row row; rows_next(&layout->body, &row);) {
        struct span cell = row_cell(row, layout->column);
        /* Exports that were joined repeat their heading, and some end in a sum or a remark. */
        if (span_equal(row.text, layout->heading.text) || is_footer(layout, row) ||
            (is_total(row) && !entry_resembles_domain(cell)))
            continue;
        if (!read_cell(reading, cell, row.line))
            return false;
    }
    return true;
}

static bool read_text(const struct reading *reading, struct span text)
{
    struct layout layout;
    if (!layout_find(&layout, text, reading->reader, reading->error))
        return error_prefix(reading->error, "%s", input_name(reading->path));
    return layout.is_table ? read_table(reading, &layout) : read_plain_list(reading, layout.body);
}

/* A line that is not UTF-8 is taken for Windows-1252, in which spreadsheets save CSV. */
static bool take_line(void *context, struct span line, unsigned number, struct error *error)
{
    struct reading *reading = context;
    struct buffer *text = &reading->text;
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
    if (!reading->has_row && rows_next(&latest, &row)) {
        reading->has_row = true;
        reading->is_streaming =
            reading->reader->on_pause && layout_starts_plain(row, reading->reader);
    }
    if (!reading->is_streaming)
        return true;
    bool ok = read_plain_list(reading, (struct rows){buffer_span(text), reading->first_line, ' '});
    buffer_clear(text);
    reading->first_line = number + 1;
    return ok;
}

static void pass_on_pause(void *context)
{
    const struct reading *reading = context;
    if (reading->is_streaming)
        reading->reader->on_pause(reading->reader->context);
}

bool domain_list_read(const char *path, const struct domain_list_reader *reader,
                      struct error *error)
{
    struct reading reading = {.path = path, .reader = reader, .error = error, .first_line = 1};
    bool ok = read_lines_with_pauses(path, take_line, pass_on_pause, &reading, error) &&
              (reading.is_streaming || read_text(&reading, buffer_span(&reading.text)));
    buffer_free(&reading.text);
    return ok;
}
