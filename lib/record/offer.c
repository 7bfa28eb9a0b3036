#include "record/offer.h"

#include <stdlib.h>

#include "base/text.h"
#include "record/record.h"
#include "record/uri.h"

/* The bytes that it takes to show a record, to explain a fault, and to escape a byte in JSON. */
enum { RECORD_COST = 16, FAULT_COST = 200, ESCAPED_BYTE_COST = 5 };

bool offer_exists(const struct span *rdata, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (record_has_version(rdata[i]))
            return true;
    return false;
}

static int compare_texts(const void *a, const void *b)
{
    return span_compare(span_of(*(const char *const *)a), span_of(*(const char *const *)b));
}

static int compare_uris(const void *a, const void *b)
{
    int order = (int)uri_scheme(span_of(*(const char *const *)a)) -
                (int)uri_scheme(span_of(*(const char *const *)b));
    return order ? order : compare_texts(a, b);
}

static int compare_prices(const void *a, const void *b)
{
    const struct price *first = a, *second = b;
    int order = strcmp(first->currency, second->currency);
    return order ? order : strcmp(first->amount, second->amount);
}

/* Sorts the items and drops repeats. Returns how many are left. */
static size_t sort_unique(void *items, size_t count, size_t size,
                          int (*compare)(const void *, const void *))
{
    qsort(items, count, size, compare);
    char *bytes = items;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || compare(bytes + (kept - 1) * size, bytes + i * size) != 0)
            memmove(bytes + kept++ * size, bytes + i * size, size);
    return kept;
}

static void sort_texts(struct texts *texts, int (*compare)(const void *, const void *))
{
    texts->count = sort_unique(texts->items, texts->count, sizeof *texts->items, compare);
}

static bool add_value(struct offer *offer, const struct record *record, struct arena *arena)
{
    struct span value = buffer_span(&record->value);
    if (record->tag == TAG_NONE)
        return true;
    if (record->tag == TAG_FVAL)
        return price_read(&offer->prices[offer->price_count++], value, arena);
    struct texts *texts = record->tag == TAG_FURI   ? &offer->uris
                          : record->tag == TAG_FTXT ? &offer->notes
                                                    : &offer->codes;
    texts->items[texts->count] = arena_copy(arena, value);
    return texts->items[texts->count++] != NULL;
}

static bool add_problem(struct offer *offer, const struct record *record, struct arena *arena)
{
    if (!record->faults)
        return true;
    struct buffer escaped = {0};
    text_add_escaped(&escaped, buffer_span(&record->text));
    const char *copy = arena_keep(arena, &escaped);
    offer->problems[offer->problem_count++] = (struct problem){record->faults, copy};
    return copy != NULL;
}

static bool is_contact_or_price(struct span rdata)
{
    struct span text = span_skip(rdata, 1);
    return (size_t)span_at(rdata, 0) == text.len &&
           (span_starts(text, VERSION_TAG "furi=") || span_starts(text, VERSION_TAG "fval="));
}

static size_t cost_of(const struct record *record)
{
    size_t faults = (size_t)__builtin_popcount(record->faults);
    return RECORD_COST + record->value.len +
           faults * (FAULT_COST + record->text.len * ESCAPED_BYTE_COST);
}

static bool add_records(struct offer *offer, const struct span *rdata, size_t count, size_t room,
                        struct arena *arena)
{
    struct record record = {0};
    bool ok = true;
    for (size_t i = 0; ok && !offer->is_cut && i < 2 * count; i++) {
        bool is_first_pass = i < count;
        struct span next = rdata[is_first_pass ? i : i - count];
        if (is_contact_or_price(next) != is_first_pass)
            continue;
        ok = record_read(&record, next);
        offer->flags |= record_flags(&record);
        offer->is_cut = cost_of(&record) > room;
        if (ok && !offer->is_cut) {
            room -= cost_of(&record);
            ok = add_value(offer, &record, arena) && add_problem(offer, &record, arena);
        }
    }
    record_free(&record);
    return ok;
}

static bool add_hosts(struct offer *offer, struct arena *arena)
{
    struct buffer names = {0};
    for (size_t i = 0; i < offer->uris.count; i++)
        uri_add_hosts(&names, span_of(offer->uris.items[i]));
    struct texts *hosts = &offer->hosts;
    hosts->items = arena_alloc(arena, names.len / 2 * sizeof *hosts->items);
    bool ok = hosts->items && !names.failed;
    for (struct span rest = buffer_span(&names); ok && rest.len; hosts->count++) {
        hosts->items[hosts->count] = arena_copy(arena, span_cut(&rest, ' '));
        ok = hosts->items[hosts->count] != NULL;
    }
    buffer_free(&names);
    return ok;
}

bool offer_read(struct offer *offer, const struct span *rdata, size_t count, size_t room,
                struct arena *arena)
{
    size_t most = count < room / RECORD_COST ? count : room / RECORD_COST;
    *offer = (struct offer){
        .prices = arena_alloc(arena, most * sizeof(struct price)),
        .uris.items = arena_alloc(arena, most * sizeof(char *)),
        .notes.items = arena_alloc(arena, most * sizeof(char *)),
        .codes.items = arena_alloc(arena, most * sizeof(char *)),
        .problems = arena_alloc(arena, most * sizeof(struct problem)),
    };
    if (!offer->prices || !offer->uris.items || !offer->notes.items || !offer->codes.items ||
        !offer->problems || !add_records(offer, rdata, count, room, arena) ||
        !add_hosts(offer, arena)) {
        *offer = (struct offer){0};
        return false;
    }
    offer->price_count =
        sort_unique(offer->prices, offer->price_count, sizeof *offer->prices, compare_prices);
    sort_texts(&offer->uris, compare_uris);
    sort_texts(&offer->hosts, compare_texts);
    sort_texts(&offer->notes, compare_texts);
    sort_texts(&offer->codes, compare_texts);
    return true;
}
