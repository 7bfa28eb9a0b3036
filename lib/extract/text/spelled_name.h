/*
 * Finds names whose dots are disguised, as sellers and analysts write them to keep them from
 * becoming links: "name (dot) com", "name[.]com", "Name .com". Each is added as a mention.
 * spelled_evidence.h decides which of them are names, and which are ordinary prose.
 *
 * Text is searched a window at a time, so a name may be added some time after it was written to the
 * scanner. A failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_TEXT_SPELLED_NAME_H
#define EXTRACT_TEXT_SPELLED_NAME_H

#include "extract/findings.h"

/* Start from {.findings = ...}, and free `window` at the end. */
struct spelled_scanner {
    struct findings *findings;
    struct buffer window;
    size_t searched; /* bytes at the start of the window that are kept only as context */
};

/* Takes UTF-8. */
void spelled_scanner_write(struct spelled_scanner *scanner, struct span text);
void spelled_scanner_finish(struct spelled_scanner *scanner);

#endif
