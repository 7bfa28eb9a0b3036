#include "cli/report/ranking.h"

#include <assert.h>
#include <stdlib.h>

static struct span text_of(const struct ranked *item)
{
    return span_make(item->text, item->len);
}

static bool beats(int64_t score, struct span text, const struct ranked *item)
{
    return score != item->score ? score > item->score : span_compare(text, text_of(item)) > 0;
}

static bool add_place(struct ranking *ranking)
{
    struct ranked *items = realloc(ranking->items, (ranking->count + 1) * sizeof *items);
    if (!items)
        return false;
    ranking->items = items;
    items[ranking->count++] = (struct ranked){0};
    return true;
}

/* Puts a new text in the last place. If the ranking is full, the text that was there drops out. */
static bool admit(struct ranking *ranking, unsigned size, struct span text)
{
    char *copy = strndup(text.len ? text.ptr : "", text.len);
    if (!copy || (ranking->count < size && !add_place(ranking))) {
        free(copy);
        return false;
    }
    struct ranked *last = &ranking->items[ranking->count - 1];
    free(last->text);
    *last = (struct ranked){.text = copy, .len = text.len};
    return true;
}

bool ranking_offer(struct ranking *ranking, unsigned size, int64_t score, struct span text)
{
    assert(size > 0 && ranking->count <= size);
    unsigned place = 0;
    while (place < ranking->count && !span_equal(text, text_of(&ranking->items[place])))
        place++;
    if (place == ranking->count) {
        ranking->overflowed |= place == size;
        if (place == size && !beats(score, text, &ranking->items[size - 1]))
            return true;
        if (!admit(ranking, size, text))
            return false;
        place = ranking->count - 1;
    } else if (score <= ranking->items[place].score) {
        return true;
    }
    struct ranked risen = {score, ranking->items[place].text, text.len};
    for (; place > 0 && beats(score, text, &ranking->items[place - 1]); place--)
        ranking->items[place] = ranking->items[place - 1];
    ranking->items[place] = risen;
    return true;
}

void ranking_remove(struct ranking *ranking, unsigned place)
{
    assert(place < ranking->count);
    struct ranked *item = &ranking->items[place];
    free(item->text);
    memmove(item, item + 1, (--ranking->count - place) * sizeof *item);
}

struct span ranking_best(const struct ranking *ranking)
{
    return ranking->count ? text_of(ranking->items) : span_of("");
}

void ranking_free(struct ranking *ranking)
{
    for (unsigned i = 0; i < ranking->count; i++)
        free(ranking->items[i].text);
    free(ranking->items);
    *ranking = (struct ranking){0};
}
