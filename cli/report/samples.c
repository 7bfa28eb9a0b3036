#include "cli/report/samples.h"

#include <inttypes.h>

#include "cli/need.h"

static struct span number_of(struct span sample)
{
    return span_skip(sample, span_find_last(sample, '\t'));
}

/* Returns the place of a sample of the same message, or the count if there is none. */
static unsigned find_message(const struct ranking *samples, struct span sample)
{
    unsigned place = 0;
    while (place < samples->count &&
           !span_equal(number_of(samples->items[place].text), number_of(sample)))
        place++;
    return place;
}

/* Of two copies of a message, the one that ranks higher stays. */
static void add_copy(struct ranking *copies, time_t time, struct span copy)
{
    unsigned place = find_message(copies, copy);
    if (place < copies->count) {
        const struct ranked *kept = &copies->items[place];
        if (time != kept->score ? time < kept->score : span_compare(copy, kept->text) <= 0)
            return;
        ranking_remove(copies, place);
    }
    ranking_offer(copies, SAMPLES_KEPT, time, copy);
}

void samples_add(struct samples *samples, const struct entry *entry, uint64_t message,
                 struct buffer *scratch)
{
    const struct span fields[] = {entry->queue_id, entry->queue_id.len ? entry->by : span_of(""),
                                  entry->source,   entry->client,
                                  entry->from,     entry->subject};
    buffer_clear(scratch);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        buffer_add(scratch, fields[i]);
        buffer_add_byte(scratch, '\t');
    }
    buffer_printf(scratch, "%" PRIx64, message);
    if (entry->queue_id.len)
        ranking_offer(&samples->chosen, SAMPLES_KEPT, entry->time, need_span(scratch));
    else if (entry->source.len)
        add_copy(&samples->copies, entry->time, need_span(scratch));
}

void samples_choose(struct samples *samples)
{
    struct ranking *chosen = &samples->chosen, *copies = &samples->copies;
    for (unsigned i = copies->count; i-- > 0;)
        if (find_message(chosen, copies->items[i].text) < chosen->count)
            ranking_remove(copies, i);
    for (unsigned i = 0; i < copies->count; i++)
        ranking_offer(chosen, SAMPLES_KEPT, copies->items[i].score, copies->items[i].text);
}
