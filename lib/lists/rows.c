#include "lists/rows.h"

static bool is_delimiter(int c, char delimiter)
{
    return c == delimiter || (delimiter == ' ' && c == '\t');
}

/* The length of the quoted string that the text starts with, or 0. A doubled quote is content. */
static size_t quoted_length(struct span text)
{
    size_t len = 0;
    while (span_at(text, len) == '"') {
        len += 1 + span_find(span_skip(text, len + 1), '"') + 1;
        if (len > text.len)
            return 0;
    }
    return len;
}

/* The length of the first cell, up to its delimiter or the end of its row. */
static size_t cell_length(struct span text, char delimiter)
{
    size_t len = 0;
    while (delimiter != ' ' && span_at(text, len) == ' ')
        len++;
    struct span quoted = span_first(span_skip(text, len), quoted_length(span_skip(text, len)));
    struct span after = span_skip(text, len + quoted.len);
    while (delimiter != ' ' && span_take(&after, " "))
        continue;
    /* A quote on a later line that does not end its cell opens another, so the first is stray. */
    if (!span_has(quoted, '\n') || span_at(after, 0) == '\n' ||
        is_delimiter(span_at(after, 0), delimiter) || !after.len)
        len += quoted.len;
    while (len < text.len && text.ptr[len] != '\n' && !is_delimiter(text.ptr[len], delimiter))
        len++;
    return len;
}

static size_t row_length(struct span text, char delimiter)
{
    if (span_starts(text, "#"))
        return span_find(text, '\n');
    size_t len = cell_length(text, delimiter);
    while (is_delimiter(span_at(text, len), delimiter))
        len += 1 + cell_length(span_skip(text, len + 1), delimiter);
    return len;
}

static bool is_filler(int c)
{
    return ascii_is_space(c) || span_has(span_of(",;|\"-=`"), (char)c);
}

bool rows_next(struct rows *rows, struct row *row)
{
    while (rows->rest.len) {
        struct span text = span_first(rows->rest, row_length(rows->rest, rows->delimiter));
        *row = (struct row){text, rows->line, rows->delimiter};
        rows->rest = span_skip(rows->rest, text.len + 1);
        for (struct span lines = text; span_has(lines, '\n'); span_cut(&lines, '\n'))
            rows->line++;
        rows->line++;
        if (!span_starts(span_trim(text), "#") && span_count(text, is_filler) < text.len)
            return true;
    }
    return false;
}

bool row_take_cell(struct row *row, struct span *cell)
{
    if (row->delimiter == ' ')
        row->text = span_trim(row->text);
    if (row->text.len == 0)
        return false;
    size_t len = cell_length(row->text, row->delimiter);
    *cell = span_trim(span_first(row->text, len));
    row->text = span_skip(row->text, len + 1);
    if (cell->len && quoted_length(*cell) == cell->len)
        *cell = span_trim(span_skip(span_first(*cell, cell->len - 1), 1));
    return true;
}

struct span row_cell(struct row row, size_t column)
{
    struct span cell;
    for (size_t i = 0; row_take_cell(&row, &cell); i++)
        if (i == column)
            return cell;
    return span_of("");
}

size_t row_cell_count(struct row row)
{
    size_t count = 0;
    for (struct span cell; row_take_cell(&row, &cell);)
        count++;
    return count;
}
