/*
 * A private copy of main.cf and master.cf, which postconf edits. The real files stay as they are,
 * so any failure here prints its cause and ends the program.
 */
#ifndef CLI_SETUP_DRAFT_H
#define CLI_SETUP_DRAFT_H

#include "cli/doctor/doctor.h"

/* Makes `postfix` read the draft, which starts with these texts. It reads nothing yet. */
void draft_open(struct postfix *postfix, const char *main_cf, const char *master_cf);

/* Ends the program unless the run succeeded. */
void draft_require(struct tool_run run);

/* Runs postconf, and returns its output without the last line's end. */
const char *draft_postconf(const struct postfix *postfix, const char *option, const char *word);

/* Sets a parameter for the service, or in main.cf if its id is NULL. A NULL value removes it. */
void draft_set(const struct postfix *postfix, const char *id, const char *name, const char *value);

/* Reads the edits so far. Services that were found before keep their old values. */
void draft_read(struct postfix *postfix);

#endif
