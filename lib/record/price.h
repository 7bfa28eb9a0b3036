/*
 * Checks and compares the prices in `fval`. Amounts stay text, since they can have more digits than
 * any number type holds. Only price_read can fail, when memory runs out.
 */
#ifndef RECORD_PRICE_H
#define RECORD_PRICE_H

#include "base/arena.h"

struct price {
    const char *currency;
    const char *amount;
};

/* True for upper-case letters, digits, and optionally a point and digits. */
bool price_is_valid(struct span text);

/* `text` must be valid. False when out of memory. */
bool price_read(struct price *price, struct span text, struct arena *arena);

bool price_has_iso_currency(struct span text);

/* Compares by value, so that 999 equals 999.00. The sign is as for strcmp. */
int price_compare_amounts(struct span a, struct span b);

/* False if the currencies differ. */
bool price_is_below(const struct price *price, const struct price *threshold);

#endif
