/* Hands what is found in a file of domains to its reader, together with its place. */
#ifndef LISTS_READING_H
#define LISTS_READING_H

#include "base/span.h"
#include "lists/domain_list.h"

struct reading {
    const char *path;
    const struct domain_list_reader *reader;
    struct error *error;
    bool is_lenient; /* an entry that is no domain is only a warning */
};

/* Returns false if the reading must stop. */
bool reading_take_entry(const struct reading *reading, struct span entry, unsigned line);

void reading_warn(const struct reading *reading, unsigned line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
