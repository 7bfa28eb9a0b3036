#include "cli/train/examples.h"

#include <stdlib.h>
#include <sysexits.h>
#include <xxhash.h>

#include "base/list_file.h"
#include "check/check.h"
#include "cli/cli.h"
#include "cli/mailbox/reader.h"

/* The rows of one message are few, so that a long list counts for little more than one name. */
enum { MOST_OFFERED = 2, MOST_OTHERS = 4 };

struct reading {
    struct examples *examples;
    struct check *check;
    struct row row; /* what the rows of this message have in common */
    struct choice {
        const struct candidate *candidate;
        bool is_offered;
        bool is_chosen;
    } * choices;
    size_t last_index;
    bool has_fault;
};

static void append(struct buffer *buffer, const void *item, size_t size)
{
    buffer_add(buffer, span_make(item, size));
    need(!buffer->failed);
}

static struct term *term_for(struct examples *examples, struct span feature)
{
    struct term *term = table_find(&examples->by_feature, feature);
    if (term)
        return term;
    term = or_exit(table_add_new(&examples->by_feature, &examples->arena, feature, sizeof *term));
    span_copy(feature, term->weight.feature, FEATURE_SIZE);
    term->index = (uint32_t)examples->by_feature.count - 1;
    append(&examples->terms, &term, sizeof(struct term *));
    return term;
}

static void on_feature(void *context, size_t index, struct span feature, double value)
{
    struct reading *reading = context;
    struct examples *examples = reading->examples;
    const struct choice *choice = &reading->choices[index];
    if (!choice->is_chosen)
        return;
    if (index != reading->last_index) {
        reading->last_index = index;
        reading->row.first_cell = ITEM_COUNT(examples->cells, struct cell);
        reading->row.base_odds = choice->candidate->odds;
        reading->row.is_offered = choice->is_offered;
        append(&examples->rows, &reading->row, sizeof reading->row);
    }
    struct term *term = term_for(examples, feature);
    term->messages += term->last_message != reading->row.message;
    term->last_message = reading->row.message;
    append(&examples->cells, &(struct cell){term->index, (float)value}, sizeof(struct cell));
    ITEMS(examples->rows, struct row)[ITEM_COUNT(examples->rows, struct row) - 1].cell_count++;
}

/* Without a base model all odds are equal, and the signs of a pitch are counted instead. */
static bool is_likelier(const struct candidate *a, const struct candidate *b)
{
    return a->odds != b->odds ? a->odds > b->odds
                              : __builtin_popcount(a->reasons) > __builtin_popcount(b->reasons);
}

/* Chooses one more of the offered domains or of the others: the likeliest, or NULL. */
static struct choice *choose(struct choice *choices, size_t count, bool is_offered)
{
    struct choice *best = NULL;
    for (struct choice *each = choices; each < choices + count; each++)
        if (!each->is_chosen && each->is_offered == is_offered && !each->candidate->exemption &&
            (!best || is_likelier(each->candidate, best->candidate)))
            best = each;
    if (best)
        best->is_chosen = true;
    return best;
}

static bool is_among(struct span list, const char *name)
{
    for (struct span item; list_next_item(&list, &item);)
        if (span_is_nocase(item, name))
            return true;
    return false;
}

/* If a pitch does not say what it offers, that is its likeliest domain, and the rest are unknown.
 */
static void choose_rows(struct choice *choices, const struct pitch_case *message, bool is_pitch)
{
    struct span offered = buffer_span(&message->excerpt->fields[KEPT_OFFERED]);
    for (size_t i = 0; i < message->count; i++) {
        const struct candidate *candidate = &message->candidates[i];
        choices[i] = (struct choice){
            candidate, is_pitch && (!offered.len || is_among(offered, candidate->name)), false};
    }
    size_t chosen = 0;
    while (chosen < (offered.len ? MOST_OFFERED : 1) && choose(choices, message->count, true))
        chosen++;
    for (size_t i = 0; i < MOST_OTHERS && (chosen || !is_pitch); i++)
        choose(choices, message->count, false);
}

static void add_rows(struct reading *reading, struct pitch_case message)
{
    struct span from = buffer_span(&message.excerpt->fields[KEPT_FROM]);
    reading->row.author = (unsigned)XXH3_64bits(from.ptr, from.len);
    reading->row.message =
        reading->examples->messages[false] + reading->examples->messages[true] + 1;
    reading->last_index = SIZE_MAX;
    reading->choices = or_exit(calloc(message.count, sizeof *reading->choices));
    message.model = reading->examples->base;
    pitch_weigh(&message, NULL, NULL);
    choose_rows(reading->choices, &message, reading->row.is_in_pitch);
    pitch_weigh(&message, on_feature, reading);
    free(reading->choices);
}

static void on_begin(void *context, size_t number)
{
    (void)number;
    struct reading *reading = context;
    reading->check = or_exit(check_begin(reading->examples->engine));
}

static void on_data(void *context, struct span chunk)
{
    check_feed(((struct reading *)context)->check, chunk);
}

static void on_end(void *context, enum fidelity fidelity)
{
    (void)fidelity;
    struct reading *reading = context;
    struct examples *examples = reading->examples;
    size_t before = examples->rows.len;
    const struct result *result = check_finish(reading->check, &(struct origin){0});
    if (result->pitch_case)
        add_rows(reading, *result->pitch_case);
    need(!(result->limits & LIMIT_MEMORY));
    if (examples->rows.len > before)
        examples->messages[reading->row.is_in_pitch]++;
    else
        examples->passed_over++;
    check_free(reading->check);
}

static void on_fault(void *context, const struct error *error)
{
    ((struct reading *)context)->has_fault = true;
    cli_error(EX_NOINPUT, "%s", error->text);
}

static void on_file(void *context, const struct mail_file *file)
{
    struct reading *reading = context;
    struct reader_sink sink = {on_begin, on_data, on_end, NULL, reading};
    struct error error;
    struct stat input;
    if (stat(file->path, &input) == 0 && input.st_dev == reading->examples->output.st_dev &&
        input.st_ino == reading->examples->output.st_ino) {
        error_set(&error, "%s: is both mail to read and the --output; name another", file->path);
        on_fault(reading, &error);
    } else if (reader_read(file, reading->examples->engine->sandbox, sink, &error) ==
               READER_FAILED) {
        on_fault(reading, &error);
    }
}

bool examples_read(struct examples *examples, const char *path, bool are_pitches, unsigned batch)
{
    for (size_t i = examples->by_feature.count; i < examples->base->count; i++) {
        const struct weight *weight = &examples->base->weights[i];
        term_for(examples, span_of(weight->feature))->weight = *weight;
    }
    struct reading reading = {examples, .row = {.is_in_pitch = are_pitches, .batch = batch}};
    size_t before = examples->messages[are_pitches];
    walk_path(path, (struct walk_sink){on_file, on_fault, &reading});
    if (!reading.has_fault && examples->messages[are_pitches] == before)
        cli_error(EX_OK, "warning: %s has no message to learn from", path);
    return !reading.has_fault;
}

void examples_free(struct examples *examples)
{
    table_free(&examples->by_feature);
    arena_free(&examples->arena);
    buffer_free(&examples->terms);
    buffer_free(&examples->cells);
    buffer_free(&examples->rows);
}
