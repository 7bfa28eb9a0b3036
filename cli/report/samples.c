#include "cli/report/samples.h"

#include <inttypes.h>

static struct span text_at(const struct ranking *candidates, unsigned place)
{
    return span_make(candidates->items[place].text, candidates->items[place].len);
}

static struct span number_of(struct span candidate)
{
    return span_skip(candidate, span_find_last(candidate, '\t'));
}

/* Returns the place of a candidate about the same message, or the count if there is none. */
static unsigned find_message(const struct ranking *candidates, struct span candidate)
{
    unsigned place = 0;
    while (place < candidates->count &&
           !span_equal(number_of(text_at(candidates, place)), number_of(candidate)))
        place++;
    return place;
}

/* Of two copies of a message, the one that ranks higher stays. */
static bool add_copy(struct ranking *copies, time_t time, struct span copy)
{
    unsigned place = find_message(copies, copy);
    if (place < copies->count) {
        int64_t kept_time = copies->items[place].score;
        if (time != kept_time ? time < kept_time : span_compare(copy, text_at(copies, place)) <= 0)
            return true;
        ranking_remove(copies, place);
    }
    return ranking_offer(copies, SAMPLES_KEPT, time, copy);
}

bool samples_add(struct samples *samples, const struct entry *entry, uint64_t message,
                 struct buffer *scratch)
{
    if (!entry->queue_id.len && !entry->source.len)
        return true;
    const struct span fields[] = {entry->queue_id, entry->queue_id.len ? entry->by : span_of(""),
                                  entry->source};
    buffer_clear(scratch);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        buffer_add(scratch, fields[i]);
        buffer_add_byte(scratch, '\t');
    }
    buffer_printf(scratch, "%" PRIx64, message);
    if (scratch->failed)
        return false;
    return entry->queue_id.len ? ranking_offer(&samples->deliveries, SAMPLES_KEPT, entry->time,
                                               buffer_span(scratch))
                               : add_copy(&samples->copies, entry->time, buffer_span(scratch));
}

static bool choose(struct samples *samples, const struct ranking *candidates, unsigned place)
{
    struct span text = text_at(candidates, place);
    return ranking_offer(&samples->chosen, SAMPLES_KEPT, candidates->items[place].score,
                         span_first(text, text.len - number_of(text).len));
}

bool samples_choose(struct samples *samples)
{
    struct ranking *deliveries = &samples->deliveries, *copies = &samples->copies;
    bool ok = true;
    for (unsigned i = 0; ok && i < deliveries->count; i++)
        ok = choose(samples, deliveries, i);
    for (unsigned i = 0; ok && i < copies->count; i++)
        if (find_message(deliveries, text_at(copies, i)) == deliveries->count)
            ok = choose(samples, copies, i);
    ranking_free(deliveries);
    ranking_free(copies);
    return ok;
}

void samples_free(struct samples *samples)
{
    ranking_free(&samples->chosen);
    ranking_free(&samples->deliveries);
    ranking_free(&samples->copies);
}
