/*
 * Tells a name with a disguised dot ("I own Lamplight .com") from prose that looks the same ("the
 * matching .com is mine"). The more a disguise resembles ordinary prose, the less the name may
 * resemble an ordinary word. The lists of words cover English, Dutch, German, French and Spanish.
 * Nothing here can fail.
 */
#ifndef EXTRACT_TEXT_SPELLED_EVIDENCE_H
#define EXTRACT_TEXT_SPELLED_EVIDENCE_H

#include "base/span.h"

/* How a dot is written, from the clearest disguise to the least clear. */
enum disguise {
    DISGUISE_TIGHT,     /* "name[.]com", "name(dot)com" */
    DISGUISE_ESCAPED,   /* "name\.com", "name%2Ecom", "name&#46;com" */
    DISGUISE_BRACKETED, /* "name (dot) com" */
    DISGUISE_WIDE,      /* an ideographic full stop */
    DISGUISE_SPACED,    /* "name . com" */
    DISGUISE_LOOSE,     /* "name dot com", "name-dot-com", "name .com" */
    DISGUISE_FULL_STOP, /* "name. com" */
};

/* The spans lie in the text, except for `name`. */
struct spelled_candidate {
    struct span name;       /* with plain dots; it ends in a known suffix */
    enum disguise disguise; /* of its last disguised dot */
    struct span dot_word;   /* the word or escape that stands for that dot, if any */
    struct span before;     /* the text before the name */
    struct span after;
};

/* True for "dot" and its translations, in any case. */
bool spelled_is_dot_word(struct span word);

bool spelled_is_name(const struct spelled_candidate *candidate);

/* Returns "Harlow" for the name "Peak.com" in "I own Harlow Peak .com", or else the empty span. */
struct span spelled_first_word(struct span before, struct span name);

#endif
