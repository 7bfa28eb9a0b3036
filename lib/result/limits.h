/*
 * What kept a check from seeing the whole message. A limit shows in `partial=`, and all but
 * LIMIT_HEADERS turn a "no" into "unknown". An unread kind of part shows in `unread=`, and leaves
 * the status alone. Each is a bit, so a set is an unsigned. Users see them by name
 * (docs/extraction.md), so a name never changes.
 */
#ifndef RESULT_LIMITS_H
#define RESULT_LIMITS_H

enum limit {
    LIMIT_DEPTH = 1 << 0,
    LIMIT_PARTS = 1 << 1,
    LIMIT_HOSTS = 1 << 2,
    LIMIT_PDF = 1 << 3,
    LIMIT_LENGTH = 1 << 4,    /* a header or URL too long to hold was not read whole */
    LIMIT_REDIRECTS = 1 << 5, /* URLs were wrapped more deeply than we unwrap them */
    LIMIT_LOOKUPS = 1 << 6,
    LIMIT_SIGNATURES = 1 << 7,
    LIMIT_KEYWORDS = 1 << 8,
    LIMIT_HEADERS = 1 << 9,
    LIMIT_MEMORY = 1 << 10,
    LIMIT_WORK = 1 << 11,       /* the message's budget of work ran out */
    LIMIT_ATTACHMENT = 1 << 12, /* a reader that is switched on failed or hit a limit */
    LIMIT_RECORDS = 1 << 13,    /* a listing had more record data than is kept */
};

/* The kinds of part that could hold a link, but are switched off, unsupported or encrypted. */
enum unread {
    UNREAD_DOCUMENT = 1 << 0,
    UNREAD_ARCHIVE = 1 << 1,
    UNREAD_IMAGE = 1 << 2,
    UNREAD_ENCRYPTED = 1 << 3,
};

enum { LIMIT_COUNT = 14, UNREAD_COUNT = 4 };

/* Entry i names the bit 1 << i. NULL ends each list. */
extern const char *const limit_names[LIMIT_COUNT + 1];
extern const char *const unread_names[UNREAD_COUNT + 1];

#endif
