/*
 * The reasons: the pieces of evidence that speak for a message being a pitch for a listed domain.
 * Each is a bit, so a set of reasons is an unsigned. Users see them by name in JSON
 * (docs/pitches.md), so a name never changes. They are fixed words, and so hold no text of the
 * message and no recipient.
 */
#ifndef PITCH_REASONS_H
#define PITCH_REASONS_H

enum reason {
    REASON_NAMED = 1 << 0,
    REASON_SUBJECT = 1 << 1,
    REASON_REPEATED = 1 << 2,
    REASON_ALONE = 1 << 3,
    REASON_PRICE = 1 << 4,
    REASON_LISTED_PRICE = 1 << 5,
    REASON_MARKETPLACE = 1 << 6,
    REASON_SALE_CONTACT = 1 << 7,
    REASON_TARGETED = 1 << 8,
    REASON_LIST = 1 << 9,
    REASON_DOMAIN_WORDS = 1 << 10,
    REASON_SALE_WORDS = 1 << 11,
    REASON_OFFERED = 1 << 12,
    REASON_FREE_MAIL = 1 << 13,
    REASON_CAPITALS = 1 << 14,
};

enum { REASON_COUNT = 15 };

/* Entry i names the bit 1 << i. NULL ends the list. */
extern const char *const reason_names[REASON_COUNT + 1];

/* Says one reason as a plain clause about the domain, such as "it stands in the Subject". */
const char *reason_sentence(enum reason reason);

#endif
