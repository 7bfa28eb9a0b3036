#include "cli/report/state/state.h"

#include <inttypes.h>
#include <xxhash.h>

#include "base/text.h"

/* The last second of the year 9999. */
#define LAST_TIME UINT64_C(253402300799)

enum { TOLD_LOOKALIKE = 1, TOLD_OWN_DOMAIN = 2 };

struct sighting {
    uint64_t hash;
    uint32_t delivery; /* 0 for a stored copy */
    const struct row *row;
};

static uint64_t hash_text(uint64_t hash, struct span text)
{
    return XXH3_64bits_withSeed(text.ptr, text.len, hash);
}

static uint64_t hash_number(uint64_t hash, uint64_t number)
{
    return hash_text(hash + number, span_of("#"));
}

static uint64_t hash_domains(uint64_t hash, const struct list *list)
{
    for (const struct list_item *item = list->first; item; item = item->next)
        hash = hash_text(hash, span_of(item->domain));
    return hash_number(hash, 0);
}

int state_open(struct state *state, const char *path, const struct report *report,
               const char *since)
{
    const struct report_options *options = &report->options;
    *state = (struct state){0};
    buffer_printf(&state->line, "%s %s %s %u %d%d%d%d", FORSALE_VERSION, since ? since : "",
                  options->brands ? options->brands : "", options->flags, options->new_only,
                  options->is_feed, options->prints_domains, options->prints_unlisted);
    state->view = hash_text(0, need_span(&state->line));
    const struct settings *settings = report->judge.engine->settings;
    const struct list *lists[] = {&settings->protected_domains, &settings->lookalike_exceptions,
                                  &settings->ignore_domains, &settings->recipient_brands};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        state->view = hash_domains(state->view, lists[i]);
    return store_open(&state->store, path);
}

/* A stored copy can move to another file or place, so its source is no part of this. */
static struct sighting sighting_of(const struct entry *entry, const struct row *row)
{
    bool is_undated = entry->source.len && entry->time == entry->checked_at;
    uint64_t hash = entry->message_id.len || is_undated ? hash_text(0, entry->message_id)
                                                        : hash_number(0, (uint64_t)entry->time);
    for (const struct entry_host *host = entry->hosts; host; host = host->next)
        hash += host->roles & (ROLE_FROM | ROLE_LINK) ? hash_text(1, host->name) : 0;
    uint64_t delivery =
        hash_text(hash_text(hash_number(0, (uint64_t)entry->time), entry->by), entry->queue_id);
    return (struct sighting){hash_text(hash, row ? row->entry.key : span_of("")),
                             entry->source.len ? 0 : (uint32_t)delivery | 1, row};
}

enum { SIGHTING_LEN = 17 }; /* of the line up to its delivery */

/* A copy's line sorts after those of its message's deliveries. */
static struct span line_of(struct state *state, struct sighting sighting)
{
    buffer_clear(&state->line);
    if (sighting.delivery)
        buffer_printf(&state->line, "m%016" PRIx64 "%08" PRIx32 "\t", sighting.hash,
                      sighting.delivery);
    else
        buffer_printf(&state->line, "m%016" PRIx64 "~\t", sighting.hash);
    return need_span(&state->line);
}

static bool was_told(struct state *state, struct sighting sighting)
{
    struct span line = line_of(state, sighting), first, rest;
    if (!store_find(&state->store, span_first(line, SIGHTING_LEN), &first))
        return false;
    if (!sighting.delivery || store_find(&state->store, line, &rest))
        return true;
    if (!span_starts(first, "~"))
        return false;
    /* Only a copy was told, and that stands for the first delivery. */
    struct {
        struct table_entry entry;
        uint32_t delivery;
    } *joined = registry_get(&state->joined, span_first(line, SIGHTING_LEN), sizeof *joined);
    if (!joined->delivery) {
        joined->delivery = sighting.delivery;
        store_put(&state->store, line);
    }
    return joined->delivery == sighting.delivery;
}

bool state_note_sighting(struct state *state, const struct entry *entry, const struct row *row)
{
    struct sighting sighting = sighting_of(entry, row);
    if (was_told(state, sighting))
        return true;
    buffer_add(&state->sightings, span_make(&sighting, sizeof sighting));
    return false;
}

static bool is_plain(int byte)
{
    return ascii_is_visible(byte) && byte != '%';
}

static void add_text(struct buffer *line, struct span text)
{
    buffer_add_byte(line, ' ');
    text_add_percent_encoded(line, text, is_plain);
}

static struct span start_row_line(struct state *state, bool is_unlisted, struct span name)
{
    buffer_clear(&state->line);
    buffer_add_text(&state->line, is_unlisted ? "unlisted" : "listed");
    add_text(&state->line, name);
    buffer_add_byte(&state->line, '\t');
    return need_span(&state->line);
}

bool state_has_row(struct state *state, bool is_unlisted, struct span name)
{
    return store_find(&state->store, start_row_line(state, is_unlisted, name), &(struct span){0});
}

/* The fields: flags, first seen, not listed, brand, contacts, notes, and the periods of prices. */
static void put_row(struct state *state, const struct row *row, unsigned flags)
{
    struct buffer *line = &state->line;
    bool is_not_listed = row->answers.not_listed > row->answers.listed;
    start_row_line(state, row->is_unlisted_lookalike, row->entry.key);
    buffer_printf(line, "%d %lld %lld",
                  (flags & FLAG_LOOKALIKE ? TOLD_LOOKALIKE : 0) |
                      (flags & FLAG_OWN_DOMAIN ? TOLD_OWN_DOMAIN : 0),
                  (long long)moment_time(row->first_seen),
                  is_not_listed ? (long long)row_checked_at(row) : 0);
    add_text(line, ranking_best(&row->brand));
    add_text(line, ranking_best(&row->contacts));
    add_text(line, ranking_best(&row->notes));
    struct price_history history = prices_history(&row->prices);
    for (size_t i = 0; i < history.count; i++) {
        const struct price_period *period = &history.periods[i];
        buffer_printf(line, " %lld %lld", (long long)moment_time(period->first_seen),
                      (long long)moment_time(period->last_seen));
        add_text(line, period->text);
    }
    store_put(&state->store, need_span(line));
}

static time_t take_number(struct span *fields)
{
    uint64_t number;
    return span_to_number(span_cut(fields, ' '), LAST_TIME, &number) ? (time_t)number : 0;
}

/* Like a log's, the text is made safe but for its separators. */
static struct span take_text(struct span *fields, struct arena *arena)
{
    struct buffer decoded = {0}, safe = {0};
    text_add_percent_decoded(&decoded, span_cut(fields, ' '));
    for (struct span rest = need_span(&decoded); rest.len;) {
        size_t len = span_find_any(rest, "\t\n");
        text_add_safe(&safe, span_first(rest, len));
        buffer_add(&safe, span_first(span_skip(rest, len), 1));
        rest = span_skip(rest, len + 1);
    }
    const char *text = or_exit(arena_copy(arena, need_span(&safe)));
    buffer_free(&decoded);
    buffer_free(&safe);
    return span_of(text);
}

void state_recall(struct report *report, struct row *row)
{
    struct state *state = report->state;
    struct arena *arena = &report->listed_rows.arena;
    struct span fields;
    if (!store_find(&state->store,
                    start_row_line(state, row->is_unlisted_lookalike, row->entry.key), &fields))
        return;
    time_t flags = take_number(&fields);
    row->told.is_known = true;
    row->told.flags = (flags & TOLD_LOOKALIKE ? FLAG_LOOKALIKE : 0) |
                      (flags & TOLD_OWN_DOMAIN ? FLAG_OWN_DOMAIN : 0);
    row->first_seen = moment_of(take_number(&fields), 0);
    time_t not_listed = take_number(&fields);
    row->answers.not_listed = not_listed ? moment_of(not_listed, STATE_POSITIONS) : 0;

    struct entry_listing listing = {.domain = row->entry.key, .flags = row->told.flags};
    listing.lookalike = take_text(&fields, arena);
    listing.brand = span_cut(&listing.lookalike, '\t');
    listing.contacts = take_text(&fields, arena);
    listing.notes = take_text(&fields, arena);
    struct entry entry = {.listings = &listing};
    judge_entry(&report->judge, &entry, arena);
    row->told.is_filtered_out = !entry.listings || listing.is_filtered_out;
    row->flags_before_period = listing.flags;
    for (size_t position = 1; fields.len && position < STATE_POSITIONS; position += 2) {
        moment first = moment_of(take_number(&fields), position);
        moment last = moment_of(take_number(&fields), position + 1);
        row->told.prices = listing.prices = take_text(&fields, arena);
        row_add_answer(row, &listing, first, &report->scratch);
        row_add_answer(row, &listing, last, &report->scratch);
    }
    row->told.is_withdrawn = row_is_withdrawn(row);
}

void state_remember(const struct report *report)
{
    struct state *state = report->state;
    const struct sighting *sightings = (const void *)need_span(&state->sightings).ptr;
    for (size_t i = 0; i < state->sightings.len / sizeof *sightings; i++) {
        const struct row *row = sightings[i].row;
        /* An alert of new names has no use for all the mail that named none. */
        if (row ? row->is_printed || (row->twin && row->twin->is_printed)
                : !report->options.new_only)
            store_put(&state->store, line_of(state, sightings[i]));
    }
    for (const struct row *row = report->rows; row; row = row->next) {
        /* An answer that changes nothing still makes the older ones count for less. */
        if (row->is_printed)
            put_row(state, row, row->told.flags | row->flags);
        else if (row->told.is_known && !row->told.is_filtered_out && row->is_in_period &&
                 row->change == CHANGE_NONE)
            put_row(state, row, row->told.flags);
    }
}

void state_close(struct state *state)
{
    store_close(&state->store);
    buffer_free(&state->sightings);
    registry_free(&state->joined);
    buffer_free(&state->line);
}
