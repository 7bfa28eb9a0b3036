/*
 * Finds the TXT records in what lint was given: bare text, quoted strings, a zone file, or the
 * output of dig, host or nslookup, in any mixture. A line that is none of the latter is bare text.
 */
#ifndef CLI_LINT_SOURCE_H
#define CLI_LINT_SOURCE_H

#include "base/error.h"
#include "cli/lint/drafts.h"

/* The path "-" is standard input, and must outlive the drafts. False if it cannot be read. */
bool source_read_file(struct drafts *drafts, const char *path, struct error *error);

void source_read_argument(struct drafts *drafts, struct span text);

#endif
