/*
 * Reads a file of domains as people have it: a plain list, or a table from a spreadsheet, a
 * registrar or dnstwist, or JSON (docs/settings.md). A table is read whole before its first domain
 * is handed over, because its layout is judged from all its rows. Errors and warnings name the file
 * and the line.
 */
#ifndef LISTS_DOMAIN_LIST_H
#define LISTS_DOMAIN_LIST_H

#include "base/error.h"

struct domain_list_reader {
    /* A table's column, by its heading or its number from 1. NULL finds the column of domains. */
    const char *column;
    /* What the user writes before a column to choose it, such as "--column ". Errors quote it. */
    const char *column_syntax;
    /* Gets each name as host_parse gives it, perhaps a single label. False stops the reading. */
    bool (*on_domain)(void *context, const char *name, unsigned line, struct error *error);
    /* Gets the error for each entry that is no domain. If NULL, the first one stops the reading. */
    void (*on_bad_entry)(void *context, const struct error *error);
    /* Is told of whatever is passed over, but for comments, a heading, its title and a sum. */
    void (*on_warning)(void *context, const struct error *warning);
    /*
     * If set, a list that starts with a line of domains is handed over as it arrives, and this is
     * called whenever its writer pauses.
     */
    void (*on_pause)(void *context);
    void *context;
};

/* The path "-" is standard input. Fails if the file cannot be read or its column is ambiguous. */
bool domain_list_read(const char *path, const struct domain_list_reader *reader,
                      struct error *error);

/* True if the path leads to something other than a folder. */
bool list_is_file(const char *path);

#endif
