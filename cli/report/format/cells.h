/*
 * Puts a row of the report into words, one cell for each fact, so that all formats say the same. A
 * cell that holds several items has a line for each.
 */
#ifndef CLI_REPORT_FORMAT_CELLS_H
#define CLI_REPORT_FORMAT_CELLS_H

#include "cli/report/format/format.h"

#define REPORT_PRICE_NOTE                                                                          \
    "Prices are set by the holders and are only indicative; confirm with the seller."

#define REPORT_TENANT_NOTE                                                                         \
    "Anyone can rent a name at a shared host. Add those that are yours to protected_domains."

/* The cells up to CSV_CELL_COUNT are the columns of the CSV. Scripts rely on their order. */
enum cell {
    CELL_DOMAIN,
    CELL_UNICODE, /* empty unless it differs from the domain */
    CELL_FIRST_SEEN,
    CELL_LAST_SEEN,
    CELL_MESSAGES,
    CELL_NEW,
    CELL_ROLES,
    CELL_FLAGS,
    CELL_BRAND,
    CELL_LOOKALIKE,
    CELL_DKIM,
    CELL_PRICE,
    CELL_CURRENCY, /* of the preferred price */
    CELL_AMOUNT,
    CELL_PRICE_NOTE,
    CELL_PRICE_HISTORY, /* empty unless the price changed */
    CELL_CONTACT,
    CELL_TEXT,
    CELL_SAMPLES,
    CELL_WITHDRAWN,
    CELL_CHECKED_AT,
    CELL_CHANGE,
    CELL_PITCHES,
    CELL_REASONS,
    CSV_CELL_COUNT,
    CELL_STATUS = CSV_CELL_COUNT, /* only for an unlisted lookalike */
    CELL_TENANT_OF,
    CELL_BRANDS, /* empty unless it imitates several */
    CELL_RECHECK_FAILED,
    CELL_CHECKED_DATE,
    CELL_FIRST_DATE,
    CELL_LAST_DATE,
    CELL_BRAND_UNICODE,
    CELL_FORMER_PRICE,
    CELL_COUNT,
};

extern const char *const cell_names[CELL_COUNT];
extern const char *const change_names[CHANGE_COUNT];

/* Writes what the format has added so far, and returns the row's cells, until the next call. */
struct buffer *cells_of(struct output *output, const struct row *row);

/* Adds the lines with `separator` in place of the line ends. */
void cells_add_joined(struct buffer *out, struct span lines, const char *separator);

#endif
