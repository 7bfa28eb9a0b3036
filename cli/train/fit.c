#include "cli/train/fit.h"

#include <linear.h>
#include <math.h>
#include <stdlib.h>

/* These were chosen by cross-validation over the batches of tests/data/pitches. */
static const double cost = 10;
static const double freedom_of_facts = 0.18;
static const double common_count = 5000, usual_count = 50; /* of messages with a feature */
static const double messages_to_settle = 10;

/* Fewer rows than this are corrections. Together they count as this many, so each takes effect. */
static const size_t few_rows = 4000;

/* With fewer messages of a kind than this, it is chance which kind a word leans to. */
static const size_t few_messages = 600;

/* A smaller change is left out, which keeps the model short. */
static const double least_change = 0.2;

/* What is known of one term while fitting. */
struct column {
    uint32_t messages;
    uint32_t rows[2]; /* of the domains that are not offered, and of those that are */
    size_t last_message;
    int index;      /* liblinear's; 0 if it is left as it is */
    double freedom; /* its values are scaled by this, which makes its weight cheaper to change */
};

enum { BASE_INDEX = 1 };

/* Returns how many columns liblinear gets. */
static int plan_columns(struct column *columns, const struct examples *examples,
                        const bool *is_left_out)
{
    double totals[2] = {1, 1};
    for (size_t i = 0; i < ITEM_COUNT(examples->rows, struct row); i++) {
        const struct row *row = &ITEMS(examples->rows, struct row)[i];
        const struct cell *cells = ITEMS(examples->cells, struct cell) + row->first_cell;
        for (size_t j = 0; j < row->cell_count && !is_left_out[i]; j++) {
            struct column *column = &columns[cells[j].term];
            column->rows[row->is_offered]++;
            totals[row->is_offered]++;
            column->messages += column->last_message != row->message;
            column->last_message = row->message;
        }
    }
    /* In much mail, what occurs once or twice is chance, and is often someone's name. */
    size_t messages = examples->messages[false] + examples->messages[true];
    uint32_t least = messages < 100 ? 1 : messages < 1000 ? 2 : 3;
    int count = BASE_INDEX;
    for (size_t i = 0; i < examples->by_feature.count; i++) {
        const struct weight *base = &ITEMS(examples->terms, struct term *)[i]->weight;
        struct column *column = &columns[i];
        if (column->messages < (base->messages ? 1 : least))
            continue;
        column->index = ++count;
        /* A common word is held tighter, as it tells more of a style than of a sale. */
        double rarity = log(1 + common_count / ((double)column->messages + base->messages)) /
                        log(1 + common_count / usual_count);
        /* In much mail, a word that leans to one kind of it is held less tightly. */
        double lean = fabs(log((column->rows[true] + 1) / totals[true] * totals[false] /
                               (column->rows[false] + 1)));
        double telling =
            examples->messages[true] < few_messages || examples->messages[false] < few_messages
                ? 1
                : sqrt(0.3 + lean);
        column->freedom =
            span_starts(span_of(base->feature), "fact ") ? freedom_of_facts : rarity * telling;
        /* A weight that much mail has settled moves least, so that the rest is not forgotten. */
        column->freedom /= sqrt(1 + base->messages / messages_to_settle);
    }
    return count;
}

static void add_row(struct problem *problem, struct feature_node *nodes, bool is_offered)
{
    problem->x[problem->l] = nodes;
    problem->y[problem->l++] = is_offered ? 1 : -1;
}

/*
 * liblinear takes no offset, so the base model's odds are one more column, whose weight must
 * stay 1. Many rows that have only odds of 3 to 1, and are offered three times in four, hold it
 * there.
 */
static void add_anchors(struct problem *problem, struct feature_node anchor[2], size_t count)
{
    anchor[0] = (struct feature_node){BASE_INDEX, log(3)};
    anchor[1] = (struct feature_node){-1, 0};
    for (size_t i = 0; i < count; i++)
        add_row(problem, anchor, i % 4 != 3);
}

static void add_examples(struct problem *problem, struct feature_node *next,
                         const struct column *columns, const struct examples *examples,
                         const bool *is_left_out)
{
    for (size_t i = 0; i < ITEM_COUNT(examples->rows, struct row); i++) {
        const struct row *row = &ITEMS(examples->rows, struct row)[i];
        const struct cell *cells = ITEMS(examples->cells, struct cell) + row->first_cell;
        if (is_left_out[i])
            continue;
        add_row(problem, next, row->is_offered);
        *next++ = (struct feature_node){BASE_INDEX, row->base_odds};
        for (size_t j = 0; j < row->cell_count; j++) {
            const struct column *column = &columns[cells[j].term];
            if (column->index)
                *next++ = (struct feature_node){column->index, cells[j].value * column->freedom};
        }
        *next++ = (struct feature_node){-1, 0};
    }
}

static void print_nothing(const char *text)
{
    (void)text;
}

double *fit(const struct examples *examples, const bool *is_left_out)
{
    size_t terms = examples->by_feature.count, rows = ITEM_COUNT(examples->rows, struct row);
    size_t anchors = 4 * (rows + 8000);
    struct column *columns = or_exit(calloc(terms, sizeof *columns));
    struct feature_node anchor[2],
        *nodes =
            or_exit(calloc(ITEM_COUNT(examples->cells, struct cell) + 2 * rows, sizeof *nodes));
    struct problem problem = {.n = plan_columns(columns, examples, is_left_out),
                              .x = or_exit(calloc(anchors + rows, sizeof(struct feature_node *))),
                              .y = or_exit(calloc(anchors + rows, sizeof(double))),
                              .bias = -1};
    add_anchors(&problem, anchor, anchors);
    add_examples(&problem, nodes, columns, examples, is_left_out);
    set_print_string_function(print_nothing);
    struct model *model = or_exit(
        train(&problem, &(struct parameter){.solver_type = L2R_LR,
                                            .eps = 1e-6,
                                            .C = cost * fmax(1, (double)few_rows / (double)rows)}));

    double *changes = or_exit(calloc(terms, sizeof *changes));
    for (size_t i = 0; i < terms; i++) {
        double change = columns[i].index ? model->w[columns[i].index - 1] * columns[i].freedom : 0;
        changes[i] = fabs(change) < least_change * columns[i].freedom ? 0 : change;
    }
    free_and_destroy_model(&model);
    free(problem.x);
    free(problem.y);
    free(nodes);
    free(columns);
    return changes;
}
