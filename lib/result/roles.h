/*
 * The roles: the places in a message where a host can stand. Each role is a bit, so a set of roles
 * is an unsigned. Users see them by name (docs/headers.md), so a name never changes.
 */
#ifndef RESULT_ROLES_H
#define RESULT_ROLES_H

enum role {
    ROLE_HELO = 1 << 0,
    ROLE_ENVELOPE = 1 << 1,
    ROLE_FROM = 1 << 2,
    ROLE_SENDER = 1 << 3,
    ROLE_REPLY_TO = 1 << 4,
    ROLE_DKIM = 1 << 5,
    ROLE_LINK = 1 << 6,
    ROLE_IMAGE = 1 << 7,
    ROLE_REDIRECT = 1 << 8,
    ROLE_MAILTO = 1 << 9,
    ROLE_MENTION = 1 << 10,
    SENDER_ROLES = ROLE_HELO | ROLE_ENVELOPE | ROLE_FROM | ROLE_SENDER | ROLE_REPLY_TO | ROLE_DKIM,
};

enum { ROLE_COUNT = 11 };

/* Entry i names the bit 1 << i. NULL ends the list. */
extern const char *const role_names[ROLE_COUNT + 1];

#endif
