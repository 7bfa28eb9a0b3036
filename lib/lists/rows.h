/*
 * Splits delimited text into rows and cells, with the quoting of RFC 4180. Nothing is copied and
 * nothing fails: a quote that is never properly closed counts as an ordinary character.
 */
#ifndef LISTS_ROWS_H
#define LISTS_ROWS_H

#include "base/span.h"

/* A position in text whose lines end in LF. The delimiter ' ' stands for any run of blanks. */
struct rows {
    struct span rest;
    unsigned line; /* the number of the line that `rest` starts with */
    char delimiter;
};

struct row {
    struct span text;
    unsigned line;
    char delimiter;
};

/* Takes the next row, passing over comment lines and rows of empty cells. False at the end. */
bool rows_next(struct rows *rows, struct row *row);

/* Takes the next cell off the row, without its quotes and blanks. False when none is left. */
bool row_take_cell(struct row *row, struct span *cell);

/* The cell in a column, counted from 0. It is empty if the row is too short. */
struct span row_cell(struct row row, size_t column);

size_t row_cell_count(struct row row);

#endif
