#include "cli/report/prices.h"

#include <stdlib.h>

#include "record/price.h"

void prices_add(struct prices *prices, moment when, struct span text)
{
    ranking_offer(&prices->earliest, PRICES_KEPT, -when, text);
    ranking_offer(&prices->latest, PRICES_KEPT, when, text);
}

static int compare_sightings(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;
    return a->score != b->score ? (a->score > b->score ? 1 : -1) : span_compare(a->text, b->text);
}

bool prices_are_same(struct span left, struct span right)
{
    while (left.len && right.len) {
        struct span a = span_cut(&left, '\n'), b = span_cut(&right, '\n');
        bool same_currency = span_equal(span_cut(&a, '\t'), span_cut(&b, '\t'));
        if (!same_currency || price_compare_amounts(a, b) != 0)
            return false;
    }
    return left.len == right.len;
}

struct price_history prices_history(const struct prices *prices)
{
    struct ranked sightings[2 * PRICES_KEPT];
    size_t count = 0;
    for (unsigned i = 0; i < prices->earliest.count; i++) {
        sightings[count] = prices->earliest.items[i];
        sightings[count++].score *= -1;
    }
    for (unsigned i = 0; i < prices->latest.count; i++)
        sightings[count++] = prices->latest.items[i];
    qsort(sightings, count, sizeof *sightings, compare_sightings);

    struct price_history history = {.has_gaps = prices->latest.overflowed};
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || !prices_are_same(sightings[i].text, sightings[i - 1].text))
            history.periods[history.count++].first_seen = sightings[i].score;
        history.periods[history.count - 1].text = sightings[i].text;
        history.periods[history.count - 1].last_seen = sightings[i].score;
    }
    return history;
}
