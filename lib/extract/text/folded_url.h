/*
 * Joins a URL in angle brackets that is folded over several lines (RFC 3986, appendix C), also in a
 * quoted reply. Some clients do that and others do not, so the lines are read one by one as well.
 * A folded URL that is too long to hold sets LIMIT_LENGTH, and a failed allocation LIMIT_MEMORY.
 */
#ifndef EXTRACT_TEXT_FOLDED_URL_H
#define EXTRACT_TEXT_FOLDED_URL_H

#include "extract/findings.h"

/* Start from {.findings = ...}, and free `joined` at the end. */
struct folded_url {
    struct findings *findings;
    enum { FOLDED_OUTSIDE, FOLDED_IN_URL, FOLDED_AFTER_BLANK, FOLDED_AT_LINE_START } state;
    bool has_fold;
    struct buffer joined;
};

void folded_url_write(struct folded_url *url, struct span text);

#endif
