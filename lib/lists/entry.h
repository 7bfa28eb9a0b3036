/*
 * Reads one entry of a list of domains, in any of the spellings that people use. An entry that is
 * no domain gives false, with an error. Thread-safe.
 */
#ifndef LISTS_ENTRY_H
#define LISTS_ENTRY_H

#include "base/error.h"
#include "names/host.h"

/*
 * Reads a domain, or the domain of a URL, a mail address or a `_for-sale` name. It may have `*.` in
 * front or be defanged, as in `example[.]com`. On failure the error quotes the text.
 */
bool entry_read_domain(struct span text, char name[HOST_SIZE], struct error *error);

/*
 * True if the text seems meant as a domain of two or more labels, even a mistyped one. Dates,
 * numbers, mail addresses and text with spaces are not.
 */
bool entry_resembles_domain(struct span text);

#endif
