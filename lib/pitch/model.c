#include "pitch/model.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/list_file.h"
#include "base/table.h"
#include "pitch/features.h"

enum { SLOTS_PER_WEIGHT = 4 };

static const struct weight shipped_weights[] = {
#include "pitch_model.inc"
};
static uint32_t shipped_slots[SLOTS_PER_WEIGHT * COUNT_OF(shipped_weights)];
static const struct pitch_model shipped = {shipped_weights, COUNT_OF(shipped_weights),
                                           shipped_slots, COUNT_OF(shipped_slots)};

/* The slot that holds the feature, or else the empty one where it belongs. */
static uint32_t *find_slot(const struct pitch_model *model, struct span feature)
{
    size_t at = (size_t)((table_hash(feature) >> 32) * model->slot_count >> 32);
    while (model->slots[at] && !span_is(feature, model->weights[model->slots[at] - 1].feature))
        at = at + 1 < model->slot_count ? at + 1 : 0;
    return &model->slots[at];
}

/* Returns the index of the first weight whose feature came before, or else the count. */
static size_t fill_slots(const struct pitch_model *model)
{
    for (size_t i = 0; i < model->count; i++) {
        uint32_t *slot = find_slot(model, span_of(model->weights[i].feature));
        if (*slot)
            return i;
        *slot = (uint32_t)i + 1;
    }
    return model->count;
}

static void fill_shipped_slots(void)
{
    fill_slots(&shipped);
}

const struct pitch_model *model_shipped(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_shipped_slots);
    return &shipped;
}

double model_weight(const struct pitch_model *model, struct span feature)
{
    uint32_t slot = *find_slot(model, feature);
    return slot ? (double)model->weights[slot - 1].thousandths / WEIGHT_UNIT : 0;
}

struct loading {
    enum { BEFORE_FIRST_LINE, AMONG_WEIGHTS, AFTER_LAST_LINE } stage;
    unsigned last_line;
    struct buffer weights;
    struct buffer line_numbers; /* an unsigned for each weight */
};

static struct span take_column(struct span *rest)
{
    struct span column = span_first(*rest, span_find_if(*rest, ascii_is_space));
    *rest = span_trim(span_skip(*rest, column.len));
    return column;
}

/* strtod would follow the locale of a program that links the library. */
static bool parse_thousandths(struct span text, int32_t *thousandths)
{
    int sign = span_take(&text, "-") ? -1 : 1;
    uint64_t whole = 0, fraction = 0;
    if (sign > 0)
        span_take(&text, "+");
    if (!span_to_number(span_cut(&text, '.'), MAX_WEIGHT, &whole) || text.len > 3 ||
        (text.len && !span_to_number(text, WEIGHT_UNIT, &fraction)))
        return false;
    for (size_t digits = text.len; digits < 3; digits++)
        fraction *= 10;
    *thousandths = sign * (int32_t)(whole * WEIGHT_UNIT + fraction);
    return true;
}

static bool parse_weight(struct span line, struct weight *weight, struct error *error)
{
    uint64_t messages = 0;
    if (!parse_thousandths(take_column(&line), &weight->thousandths) ||
        !span_to_number(take_column(&line), UINT32_MAX, &messages))
        return error_set(error, "expected a weight such as -1.250, a count and a feature");
    weight->messages = (uint32_t)messages;
    bool fits = span_copy(line, weight->feature, FEATURE_SIZE);
    for (char *c = weight->feature; *c; c++)
        *c = (char)ascii_lower(*c);
    /* A feature with a doubled space would never match. */
    return (fits && !strstr(weight->feature, "  ") &&
            feature_is_possible(span_make(weight->feature, line.len))) ||
           error_set(error, "\"%.*s\" is no feature", SPAN_ARGS(span_first(line, FEATURE_SIZE)));
}

static bool read_line(void *context, struct span line, unsigned number, struct error *error)
{
    struct loading *loading = context;
    struct weight weight = {0};
    loading->last_line = number;
    line = line_without_comment(line);
    if (line.len == 0)
        return true;
    if (loading->stage == BEFORE_FIRST_LINE) {
        loading->stage = AMONG_WEIGHTS;
        return span_is_nocase(line, MODEL_FIRST_LINE) ||
               error_set(error, "expected \"" MODEL_FIRST_LINE "\": this is no model, or one in "
                                "the format of a later version");
    }
    if (loading->stage == AFTER_LAST_LINE)
        return error_set(error, "nothing may follow the line \"" MODEL_LAST_LINE "\"");
    if (span_is_nocase(line, MODEL_LAST_LINE)) {
        loading->stage = AFTER_LAST_LINE;
        return true;
    }
    if (loading->weights.len == MAX_WEIGHTS * sizeof weight)
        return error_set(error, "a model may have %d weights at most", MAX_WEIGHTS);
    if (!parse_weight(line, &weight, error))
        return false;
    buffer_add(&loading->weights, span_make(&weight, sizeof weight));
    buffer_add(&loading->line_numbers, span_make(&number, sizeof number));
    return true;
}

/* The model, its weights and its slots are one allocation. */
static struct pitch_model *assemble(const struct loading *loading, const char *path,
                                    struct error *error)
{
    size_t count = loading->weights.len / sizeof(struct weight);
    size_t slot_count = SLOTS_PER_WEIGHT * count + 1;
    struct pitch_model *model =
        calloc(1, sizeof *model + loading->weights.len + slot_count * sizeof(uint32_t));
    if (!model || loading->weights.failed || loading->line_numbers.failed) {
        error_set(error, "out of memory");
        free(model);
        return NULL;
    }
    struct weight *weights = (struct weight *)(model + 1);
    memcpy(weights, buffer_span(&loading->weights).ptr, loading->weights.len);
    *model = (struct pitch_model){weights, count, (uint32_t *)(weights + count), slot_count};
    size_t twin = fill_slots(model);
    if (twin == count)
        return model;
    error_set(error, "%s:%u: \"%s\" has a weight already", path,
              ((const unsigned *)loading->line_numbers.data)[twin], weights[twin].feature);
    free(model);
    return NULL;
}

struct pitch_model *model_load(const char *path, struct error *error)
{
    struct loading loading = {.last_line = 1};
    bool is_whole =
        read_lines(path, read_line, &loading, error) &&
        (loading.stage == AFTER_LAST_LINE ||
         error_set(error,
                   "%s:%u: the model is cut short: its last line must be \"" MODEL_LAST_LINE "\"",
                   path, loading.last_line));
    struct pitch_model *model = is_whole ? assemble(&loading, path, error) : NULL;
    buffer_free(&loading.weights);
    buffer_free(&loading.line_numbers);
    return model;
}

void model_free(struct pitch_model *model)
{
    free(model);
}
