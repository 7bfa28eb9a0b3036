/*
 * Works out how a file of domains is laid out: where its title and heading end, whether it is a
 * table, and which column holds the domains. It fails rather than guess between two columns.
 */
#ifndef LISTS_LAYOUT_H
#define LISTS_LAYOUT_H

#include "lists/domain_list.h"
#include "lists/rows.h"

struct layout {
    struct rows body;   /* what follows the title and the heading */
    struct row heading; /* its text is empty if there is none */
    bool is_named;      /* the heading names the column, so it is no mistyped row */
    bool is_table;      /* otherwise every word of the body is an entry */
    size_t column;      /* in a table, counted from 0 */
};

/* The lines of `text` end in LF. The layout points into it. */
bool layout_find(struct layout *layout, struct span text, const struct domain_list_reader *reader,
                 struct error *error);

/* True if the row holds entries that are no domains, such as `nl` or `192.0.2.1`, and no title. */
bool layout_holds_entries(struct row row);

/* True if every word of the row is a domain, whatever separates them. */
bool layout_is_plain_list(struct row row);

#endif
