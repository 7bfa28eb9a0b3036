#include "cli/report/tally.h"

#include "base/timestamp.h"

/* Records that a line of a log named a row's domain. These wait in the spill, so they are small. */
struct sighting {
    uint64_t message;
    time_t time;
    struct row *row; /* NULL if the line had none */
    uint32_t delivery;
    uint8_t dkim;
    bool is_branded;
    bool is_pitch;
    bool is_unknown;
};

struct sightings {
    const struct sighting *first;
    const struct sighting *end;
};

static uint64_t hash_of_numbers(uint64_t a, uint64_t b, uint64_t c)
{
    const uint64_t numbers[] = {a, b, c};
    return table_hash(span_make(numbers, sizeof numbers));
}

/* Only roles that the daemon and a scan both see are used. Their sum does not depend on order. */
static uint64_t hash_of_hosts(const struct entry *entry)
{
    uint64_t sum = 0;
    for (const struct entry_host *host = entry->hosts; host; host = host->next)
        sum += host->roles & (ROLE_FROM | ROLE_LINK) ? table_hash(host->name) : 0;
    return sum;
}

struct message_key tally_key(const struct entry *entry, size_t position)
{
    /* A scan gives its own time to a message that has no date, and that differs in each scan. */
    uint64_t time =
        entry->source.len && entry->time == entry->checked_at ? 0 : (uint64_t)entry->time;
    uint64_t place = entry->source.len ? hash_of_numbers(table_hash(entry->source), 0, time)
                                       : hash_of_numbers(table_hash(entry->queue_id),
                                                         table_hash(entry->by), time);
    bool has_place = entry->source.len || (entry->queue_id.len && entry->by.len);
    uint64_t identity = entry->message_id.len ? table_hash(entry->message_id)
                        : has_place           ? place
                                              : position;
    return (struct message_key){hash_of_numbers(identity, hash_of_hosts(entry), 0),
                                entry->source.len ? 0 : (uint32_t)place | 1};
}

void tally_add(struct tally *tally, struct message_key key, const struct entry *entry,
               struct row *row, const struct entry_listing *listing)
{
    struct sighting sighting = {
        .message = key.message,
        .time = entry->time,
        .row = row,
        .delivery = key.delivery,
        .dkim = listing ? (uint8_t)listing->dkim : 0,
        .is_branded = listing && listing->flags & BRAND_FLAGS,
        .is_pitch = listing && listing->flags & FLAG_PITCH,
        .is_unknown = entry_is_incomplete(entry),
    };
    spill_add(&tally->spill, key.message, span_make(&sighting, sizeof sighting));
}

#define ORDER_OF(a, b) (((a) > (b)) - ((a) < (b)))

/* Orders by message; within one, the deliveries come first and by time, and then the copies. */
static int compare_sightings(const void *left, const void *right)
{
    const struct sighting *a = left, *b = right;
    if (a->message != b->message)
        return ORDER_OF(a->message, b->message);
    if (!a->delivery != !b->delivery)
        return a->delivery ? -1 : 1;
    if (a->time != b->time)
        return ORDER_OF(a->time, b->time);
    if (a->delivery != b->delivery)
        return ORDER_OF(a->delivery, b->delivery);
    /* If two scans disagree about DKIM, the better result counts: a key may have been retired. */
    return ORDER_OF((uint8_t)(a->dkim - 1), (uint8_t)(b->dkim - 1));
}

static void count_in_row(struct row *row, const struct sighting *sighting, uint32_t message_number)
{
    if (row->last_counted_message != message_number) {
        row->last_counted_message = message_number;
        row->messages++;
        for (unsigned i = 0; i < DKIM_RESULT_COUNT; i++)
            row->dkim[i] += sighting->dkim >> i & 1;
    }
    if (sighting->is_pitch && row->last_counted_pitch != message_number) {
        row->last_counted_pitch = message_number;
        row->pitches++;
    }
}

/* Adds to what is known of one message. Each count in `message` stays 0 or 1. */
static void merge_sightings(struct message_counts *message, struct sightings sightings,
                            uint32_t message_number)
{
    for (const struct sighting *sighting = sightings.first; sighting < sightings.end; sighting++) {
        struct row *row =
            sighting->row && sighting->row->is_merged ? sighting->row->twin : sighting->row;
        bool is_listed = row && !row->is_unlisted_lookalike;
        message->listed |= is_listed;
        message->branded |= is_listed && sighting->is_branded;
        message->pitches |= sighting->is_pitch;
        message->unknown &= sighting->is_unknown && !is_listed;
        if (row)
            count_in_row(row, sighting, message_number);
    }
}

void tally_add_counts(struct message_counts *sum, struct message_counts more)
{
    sum->listed += more.listed;
    sum->branded += more.branded;
    sum->pitches += more.pitches;
    sum->unknown += more.unknown;
}

/* Counts one message from the lines about its delivery and its copies. Either may be empty. */
static void count_message(struct tally *tally, struct sightings delivery, struct sightings copies)
{
    time_t time = (delivery.first < delivery.end ? delivery : copies).first->time;
    if (tally->messages++ == 0 || time < tally->first)
        tally->first = time;
    if (time > tally->last)
        tally->last = time;
    struct message_counts message = {.unknown = 1};
    merge_sightings(&message, delivery, (uint32_t)tally->messages);
    merge_sightings(&message, copies, (uint32_t)tally->messages);
    if (!message.listed && !message.unknown)
        return;
    time_t midnight = time - time % SECONDS_PER_DAY;
    struct day *day =
        registry_get(&tally->days, span_make(&midnight, sizeof midnight), sizeof *day);
    day->midnight = midnight;
    tally_add_counts(&tally->counts, message);
    tally_add_counts(&day->counts, message);
}

/* Takes the sightings of the next delivery off `rest`. Takes none if only copies are left. */
static struct sightings take_delivery(struct sightings *rest)
{
    const struct sighting *first = rest->first;
    while (rest->first < rest->end && rest->first->delivery &&
           rest->first->delivery == first->delivery && rest->first->time == first->time)
        rest->first++;
    return (struct sightings){first, rest->first};
}

/* Counts the sightings that share one message key. The copies join the first delivery. */
static void count_deliveries(struct tally *tally, struct sightings deliveries)
{
    struct sightings copies = {deliveries.end, deliveries.end};
    while (copies.first > deliveries.first && !copies.first[-1].delivery)
        copies.first--;
    deliveries.end = copies.first;
    do {
        count_message(tally, take_delivery(&deliveries), copies);
        copies.first = copies.end;
    } while (deliveries.first < deliveries.end);
}

static int compare_days(const void *left, const void *right)
{
    const struct day *a = *(struct day *const *)left, *b = *(struct day *const *)right;
    return ORDER_OF(a->midnight, b->midnight);
}

void tally_count(struct tally *tally)
{
    struct buffer records = {0};
    for (size_t bin = 0; bin < SPILL_BINS; bin++) {
        spill_read(&tally->spill, bin, &records);
        struct sighting *all = (void *)records.data;
        size_t count = records.len / sizeof *all;
        if (count > 1)
            qsort(all, count, sizeof *all, compare_sightings);
        for (size_t start = 0, end = 0; start < count; start = end) {
            while (end < count && all[end].message == all[start].message)
                end++;
            count_deliveries(tally, (struct sightings){all + start, all + end});
        }
    }
    buffer_free(&records);
    spill_free(&tally->spill);
    if (tally->days.count)
        qsort(tally->days.items, tally->days.count, sizeof(void *), compare_days);
}
