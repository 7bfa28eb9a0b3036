/*
 * Tracks how a domain's price changed, in bounded memory. Each distinct price is remembered only at
 * its first and its last sighting. A price that came back therefore shows twice in the history, and
 * so does one that came back many times. Stating no price counts as a price of its own. Another
 * spelling of the same amount is not a change. Start from {0}.
 */
#ifndef CLI_REPORT_PRICES_H
#define CLI_REPORT_PRICES_H

#include "cli/report/moment.h"
#include "cli/report/ranking.h"

/* The history keeps this many of the earliest distinct prices, and as many of the latest. */
enum { PRICES_KEPT = 8 };

struct prices {
    struct ranking earliest;
    struct ranking latest;
};

struct price_history {
    struct price_period {
        struct span text; /* as in entry_listing; lives until the prices next change */
        moment first_seen;
        moment last_seen;
    } periods[2 * PRICES_KEPT]; /* oldest first */
    size_t count;
    bool has_gaps; /* prices in the middle may be missing */
};

void prices_add(struct prices *prices, moment when, struct span text);
struct price_history prices_history(const struct prices *prices);
bool prices_are_same(struct span left, struct span right);

#endif
