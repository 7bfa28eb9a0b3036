/*
 * Reads a list in JSON: an array of names, or of objects with a key `domain` as dnstwist writes
 * them, or one such object on each line. The reader's column names another key.
 */
#ifndef LISTS_JSON_LIST_H
#define LISTS_JSON_LIST_H

#include "lists/reading.h"

bool json_list_starts(struct span text);

/* Fails if the text is not valid JSON. The names before the fault have then been handed over. */
bool json_list_read(const struct reading *reading, struct span text);

#endif
