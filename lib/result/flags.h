/*
 * The flags: what is notable about a listed domain. Each flag is a bit, so a set of flags is an
 * unsigned. Rules match them by name and as whole words (docs/headers.md), so a name never changes,
 * a new flag goes last, and its name must not contain an older one as a word.
 *
 * A new flag also needs its name in names.c and its meaning in cli/show.c. It is set in
 * check/listing.c if the listing's name or records decide it, and otherwise from check/conclude.c.
 */
#ifndef RESULT_FLAGS_H
#define RESULT_FLAGS_H

enum flag {
    FLAG_SELF_PROMO = 1 << 0,
    FLAG_PORTFOLIO = 1 << 1,
    FLAG_MASKED = 1 << 2,
    FLAG_LOW_PRICE = 1 << 3,
    FLAG_UNSAFE_URI = 1 << 4,
    FLAG_MALFORMED = 1 << 5,
    FLAG_ALIAS = 1 << 6,
    FLAG_LOOKALIKE = 1 << 7,
    FLAG_OWN_DOMAIN = 1 << 8,
    FLAG_PITCH = 1 << 9,
    FLAG_TARGETED = 1 << 10,
    FLAG_CONTACT_IMITATION = 1 << 11,
};

enum { FLAG_COUNT = 12 };

/* Entry i names the bit 1 << i. NULL ends the list. */
extern const char *const flag_names[FLAG_COUNT + 1];

#endif
