/*
 * The things that can be wrong with a record. Each has a fixed code for JSON, a sentence for
 * people, and the section of RFC 10023 that it breaks.
 */
#ifndef RECORD_FAULT_H
#define RECORD_FAULT_H

enum fault {
    FAULT_NONE,
    FAULT_NO_VERSION,
    FAULT_SEVERAL_STRINGS,
    FAULT_NO_TAG,
    FAULT_EMPTY_VALUE,
    FAULT_LONG_VALUE,
    FAULT_BAD_PRICE,
    FAULT_BAD_URI,
    FAULT_URI_SCHEME,
    FAULT_URI_USERINFO,
    FAULT_URI_ADDRESS,
    FAULT_URI_BIDI,
    FAULT_SPACES,
    FAULT_SEMICOLON,
    FAULT_UNKNOWN_TAG,
    FAULT_UNKNOWN_CURRENCY,
    FAULT_ODD_TEXT,
    FAULT_COUNT,
    FAULT_NO_MEMORY = FAULT_COUNT, /* we ran out of memory; the record may be sound */
};

struct fault_description {
    const char *code;
    const char *section;
    unsigned flag; /* the flag that it raises on a listing; 0 for a mere warning */
    const char *text;
};

extern const struct fault_description fault_descriptions[FAULT_COUNT];

#endif
