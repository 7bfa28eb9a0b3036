/*
 * Finds phone numbers that are written with the usual separators, and adds them to the contacts. A
 * failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_TEXT_PHONE_H
#define EXTRACT_TEXT_PHONE_H

#include "extract/link.h"

/* Start from {.findings = ...}. */
struct phone_scanner {
    struct findings *findings;
    char number[1 + PHONE_MAX_DIGITS];
    size_t len;
    bool is_too_long;
    unsigned gap; /* separators since the last digit */
    char previous;
    bool in_trunk_prefix; /* after the "(0" of "+44 (0)20" */
};

/* Takes UTF-8 in whole characters. Any letter ends a number. */
void phone_scanner_write(struct phone_scanner *scanner, struct span text);

/* Ends the number that is being read. */
void phone_scanner_break(struct phone_scanner *scanner);

/* Adds the number of a URI. `path` is all that follows "tel:". */
void phone_read_uri(const struct link *link, struct span path);

#endif
