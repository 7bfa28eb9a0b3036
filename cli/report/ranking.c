#include "cli/report/ranking.h"

#include <assert.h>

#include "cli/need.h"

static bool beats(int64_t score, struct span text, const struct ranked *item)
{
    return score != item->score ? score > item->score : span_compare(text, item->text) > 0;
}

void ranking_offer(struct ranking *ranking, unsigned size, int64_t score, struct span text)
{
    assert(size > 0 && ranking->count <= size);
    unsigned place = 0;
    while (place < ranking->count && !span_equal(text, ranking->items[place].text))
        place++;
    if (place == size) {
        ranking->overflowed = true;
        if (!beats(score, text, &ranking->items[--place]))
            return;
        ranking_remove(ranking, place);
    }
    if (place == ranking->count) {
        ranking->items =
            or_exit(reallocarray(ranking->items, ++ranking->count, sizeof(struct ranked)));
        text = span_of(or_exit(strndup(text.len ? text.ptr : "", text.len)));
    } else if (score > ranking->items[place].score) {
        text = ranking->items[place].text;
    } else {
        return;
    }
    for (; place > 0 && beats(score, text, &ranking->items[place - 1]); place--)
        ranking->items[place] = ranking->items[place - 1];
    ranking->items[place] = (struct ranked){score, text};
}

void ranking_remove(struct ranking *ranking, unsigned place)
{
    assert(place < ranking->count);
    struct ranked *item = &ranking->items[place];
    free((char *)item->text.ptr);
    memmove(item, item + 1, (--ranking->count - place) * sizeof *item);
}

struct span ranking_best(const struct ranking *ranking)
{
    return ranking->count ? ranking->items->text : span_of("");
}

void ranking_free(struct ranking *ranking)
{
    for (unsigned i = 0; i < ranking->count; i++)
        free((char *)ranking->items[i].text.ptr);
    free(ranking->items);
    *ranking = (struct ranking){0};
}
