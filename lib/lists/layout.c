#include "lists/layout.h"

#include "base/buffer.h"
#include "base/list_file.h"
#include "lists/entry.h"

/* A title and a heading may take MAX_LEADING_ROWS. Columns past MAX_COLUMNS are not looked at. */
enum { MAX_LEADING_ROWS = 50, MAX_COLUMNS = 256, SHOWN_HEADING_MAX = 40 };

#define DELIMITERS "\t;,|"

/* How surely a heading says that its column holds the domains. */
enum aptness { APT_NOT, APT_PERHAPS, APT_SURELY };

struct census {
    size_t rows;
    size_t width;
    struct {
        size_t filled, domains, labels;
    } columns[MAX_COLUMNS];
};

/* Compares two headings by their letters and digits, in any case. */
static bool same_heading(struct span a, struct span b)
{
    for (;; a = span_skip(a, 1), b = span_skip(b, 1)) {
        while (a.len && !ascii_is_alnum(a.ptr[0]))
            a = span_skip(a, 1);
        while (b.len && !ascii_is_alnum(b.ptr[0]))
            b = span_skip(b, 1);
        if (!a.len || !b.len || ascii_lower(a.ptr[0]) != ascii_lower(b.ptr[0]))
            return !a.len && !b.len;
    }
}

static bool is_among(struct span heading, const char *headings)
{
    for (struct span rest = span_of(headings); rest.len;)
        if (same_heading(heading, span_cut(&rest, ',')))
            return true;
    return false;
}

static enum aptness aptness_of(struct span heading)
{
    if (is_among(heading, "domain,domains,domain name,domain names,domein,domeinen,domeinnaam,"
                          "domeinnamen,domaine,domaines,nom de domaine,dominio,dominios,"
                          "nombre de dominio,fqdn"))
        return APT_SURELY;
    return is_among(heading, "name,naam,nom,nombre,host,hostname,url,site,website,brand,brands")
               ? APT_PERHAPS
               : APT_NOT;
}

/* True for what may be a top-level domain, or a brand whose suffix was forgotten. */
static bool is_bare_label(struct span word)
{
    span_take(&word, ".");
    if (span_ends_nocase(word, "."))
        word.len--;
    size_t letters = ascii_is_upper(span_at(word, 1)) && word.len <= 3
                         ? span_count(word, ascii_is_upper)
                         : span_count(word, ascii_is_lower);
    return span_starts(word, "xn--") ||
           (letters && letters == word.len && aptness_of(word) != APT_SURELY);
}

/* The first column of the row that holds a domain, or SIZE_MAX. */
static size_t first_domain_column(struct row row)
{
    struct span cell;
    for (size_t column = 0; row_take_cell(&row, &cell); column++)
        if (entry_resembles_domain(line_without_comment(cell)))
            return column;
    return SIZE_MAX;
}

/* The candidate that cuts the first row into the most cells, or else a run of blanks. */
static char delimiter_at(struct rows rows)
{
    char best = ' ';
    size_t most = 1;
    for (const char *candidate = DELIMITERS; *candidate; candidate++) {
        struct rows trial = {rows.rest, rows.line, *candidate};
        struct row row;
        if (!rows_next(&trial, &row))
            continue;
        size_t count = row_cell_count(row) + span_ends_nocase(row.text, (char[]){*candidate, 0});
        if (count > most && first_domain_column(row) != SIZE_MAX) {
            best = *candidate;
            most = count;
        }
    }
    return best;
}

/* A title may name a domain among its words. The next row then has none in the same place. */
static bool starts_with_data(struct rows rows)
{
    struct row first, second;
    if (!rows_next(&rows, &first))
        return false;
    if (rows.delimiter == ' ')
        first.text = line_without_comment(first.text);
    size_t column = first_domain_column(first);
    if (column == SIZE_MAX || column == 0 || rows.delimiter != ' ' || !rows_next(&rows, &second))
        return column != SIZE_MAX;
    return entry_resembles_domain(row_cell(second, column));
}

bool layout_holds_entries(struct row row)
{
    struct span rest = line_without_comment(row.text), word;
    if (ascii_is_lower(span_at(rest, 0)) && span_find_any(rest, " \t,;|=") == rest.len)
        return true;
    while (list_next_item(&rest, &word))
        if (!is_bare_label(word) && span_find_any(word, "@.") == word.len)
            return false;
    return true;
}

static bool has_apt_cell(struct row row)
{
    for (struct span cell; row_take_cell(&row, &cell);)
        if (aptness_of(cell) != APT_NOT)
            return true;
    return false;
}

/*
 * Takes the heading from the rows before `data`. It is the last one that names a column of domains,
 * so that a bad first row is still reported. Failing that it is simply the last.
 */
static void find_heading(struct layout *layout, struct rows data)
{
    struct rows at = layout->body;
    struct row row;
    bool is_named = false;
    while (rows_next(&at, &row) && row.line < data.line) {
        bool names_column = has_apt_cell(row);
        if (names_column || (!is_named && !layout_holds_entries(row))) {
            layout->heading = row;
            layout->body = at;
            is_named = names_column;
        }
    }
}

/* True if the text starts with a heading that surely names a column of domains. */
static bool starts_with_heading(struct span text)
{
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        struct row row = {0};
        rows_next(&(struct rows){text, 1, *delimiter}, &row);
        for (struct span cell; row_take_cell(&row, &cell);)
            if (aptness_of(cell) == APT_SURELY)
                return true;
    }
    return false;
}

/* Finds the first row with a domain. Returns false, with all the text as body, if there is none. */
static bool find_body(struct layout *layout, struct span text)
{
    struct rows at = {text, 1, ' '};
    *layout = (struct layout){.body = at};
    for (size_t i = 0; i < MAX_LEADING_ROWS && at.rest.len; i++) {
        struct rows data = {at.rest, at.line, delimiter_at(at)};
        if (starts_with_data(data)) {
            layout->body.delimiter = data.delimiter;
            find_heading(layout, data);
            return true;
        }
        rows_next(&at, &(struct row){0});
    }
    return false;
}

static void take_census(struct census *census, struct rows rows)
{
    *census = (struct census){0};
    for (struct row row; rows_next(&rows, &row); census->rows++) {
        struct span cell;
        if (rows.delimiter == ' ')
            row.text = line_without_comment(row.text);
        for (size_t i = 0; i < MAX_COLUMNS && row_take_cell(&row, &cell); i++) {
            struct span word = line_without_comment(span_cut(&cell, '\n'));
            census->columns[i].filled += word.len > 0;
            census->columns[i].domains += entry_resembles_domain(word);
            census->columns[i].labels += is_bare_label(word);
            if (word.len && i >= census->width)
                census->width = i + 1;
        }
    }
}

static bool holds_domains(const struct census *census, size_t column)
{
    return census->columns[column].domains &&
           2 * census->columns[column].domains >= census->columns[column].filled;
}

bool layout_is_plain_list(struct row row)
{
    struct span line = line_without_comment(row.text);
    for (struct span word; list_next_item(&line, &word);)
        if (word.len && !entry_resembles_domain(word))
            return false;
    return true;
}

static bool is_table(const struct layout *layout, const struct census *census)
{
    if (layout->heading.delimiter != ' ' && row_cell_count(layout->heading) > 1)
        return true;
    struct rows body = layout->body;
    struct row first;
    if (!rows_next(&body, &first) || layout_is_plain_list(first))
        return false;
    bool has_domains = false, has_other_facts = false;
    for (size_t i = 0; i < census->width; i++) {
        bool is_lone_label = census->rows == 1 && census->columns[i].labels;
        has_domains |= holds_domains(census, i);
        has_other_facts |= !holds_domains(census, i) && !is_lone_label &&
                           2 * census->columns[i].filled > census->rows;
    }
    return has_domains && has_other_facts;
}

/* Fails with the columns that hold domains, and how to choose one. */
static bool ask_for_column(const struct layout *layout, const struct census *census,
                           const struct domain_list_reader *reader, struct error *error)
{
    struct buffer columns = {0};
    size_t example = 0;
    for (size_t i = 0; i < census->width; i++) {
        if (!holds_domains(census, i))
            continue;
        struct span heading = span_first(row_cell(layout->heading, i), SHOWN_HEADING_MAX);
        buffer_printf(&columns, "%s%zu", example ? ", " : "", i + 1);
        if (heading.len)
            buffer_printf(&columns, " (%.*s)", SPAN_ARGS(heading));
        example = example ? example : i + 1;
    }
    error_set(
        error, "%s; choose by number or heading, as in %s%zu. Columns with domains: %s",
        reader->column ? "the table has no such column" : "it is not clear which column to read",
        reader->column_syntax, example ? example : 1, example ? buffer_text(&columns) : "none");
    buffer_free(&columns);
    return false;
}

static bool find_named_column(struct layout *layout, const struct census *census, struct span name)
{
    uint64_t number = 0;
    if (span_to_number(name, census->width, &number) && number > 0) {
        layout->column = number - 1;
        return true;
    }
    struct row heading = layout->heading;
    struct span cell;
    for (layout->column = 0; row_take_cell(&heading, &cell); layout->column++)
        if (cell.len && same_heading(cell, name))
            return true;
    return false;
}

/* Of the columns that hold domains, one must have a more apt heading than all the others. */
static bool find_domain_column(struct layout *layout, const struct census *census)
{
    enum aptness best = APT_NOT;
    size_t count = 0;
    for (size_t i = 0; i < census->width; i++) {
        enum aptness aptness = aptness_of(row_cell(layout->heading, i));
        bool is_candidate =
            holds_domains(census, i) || (aptness == APT_SURELY && census->columns[i].domains);
        if (!is_candidate || aptness < best)
            continue;
        count = aptness > best ? 1 : count + 1;
        best = aptness;
        layout->column = i;
    }
    return count == 1;
}

bool layout_find(struct layout *layout, struct span text, const struct domain_list_reader *reader,
                 struct error *error)
{
    struct census census;
    if (!find_body(layout, text) && starts_with_heading(text))
        return error_set(error, "no domain follows the heading; export the table again");
    take_census(&census, layout->body);
    layout->is_table = census.rows && (reader->column || is_table(layout, &census));
    if (layout->is_table &&
        !(reader->column ? find_named_column(layout, &census, span_of(reader->column))
                         : find_domain_column(layout, &census)))
        return ask_for_column(layout, &census, reader, error);
    struct span heading = row_cell(layout->heading, layout->column);
    layout->is_named = aptness_of(heading) != APT_NOT ||
                       (reader->column && same_heading(heading, span_of(reader->column)));
    return true;
}
