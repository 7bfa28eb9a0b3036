/*
 * forsale train fits a pitch model to a site's own mail, and says how well it does on mail that it
 * was not fitted to. Any fault leaves the output file as it was.
 */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sysexits.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/train/fit.h"

enum { FOLDS = 5, COMMON = 20 };

struct request {
    struct source {
        const char *path;
        bool are_pitches;
        unsigned batch;
    } * sources;
    unsigned counts[2]; /* of the honest paths and of those of pitches */
    const char *base;
    const char *output;
};

static double odds_after(const struct examples *examples, const struct row *row,
                         const double *changes)
{
    double odds = row->base_odds;
    const struct cell *cells = ITEMS(examples->cells, struct cell) + row->first_cell;
    for (size_t i = 0; i < row->cell_count; i++)
        odds += cells[i].value * changes[cells[i].term];
    return odds;
}

/* `odds` has each row. A pitch counts as flagged only for a domain that it offers. */
static void print_rates(const char *title, const struct examples *examples, const double *odds)
{
    size_t flagged[2] = {0}, last_flagged = 0;
    for (size_t i = 0; i < ITEM_COUNT(examples->rows, struct row); i++) {
        const struct row *row = &ITEMS(examples->rows, struct row)[i];
        if (row->is_offered == row->is_in_pitch && row->message != last_flagged &&
            pitch_score(odds[i]) >= examples->engine->settings->pitch_threshold) {
            flagged[row->is_in_pitch]++;
            last_flagged = row->message;
        }
    }
    printf("%-18s", title);
    for (int kind = true; kind >= false; kind--)
        if (examples->messages[kind])
            printf(" %5zu of %zu %s (%.1f%%)", flagged[kind], examples->messages[kind],
                   kind ? "pitches" : "honest messages",
                   100.0 * (double)flagged[kind] / (double)examples->messages[kind]);
    putchar('\n');
}

enum grouping { BY_PATH, BY_AUTHOR, BY_MESSAGE };

static size_t fold_of(const struct row *row, enum grouping grouping)
{
    return (grouping == BY_PATH     ? row->batch
            : grouping == BY_AUTHOR ? row->author
                                    : row->message) %
           FOLDS;
}

/* Mail of one batch or one author is alike, so it is left out together, unless it is all there is.
 */
static enum grouping choose_grouping(const struct request *request, const struct examples *examples)
{
    if (request->counts[true] >= FOLDS && request->counts[false] >= FOLDS)
        return BY_PATH;
    unsigned folds[2] = {0}; /* for each kind of mail, a bit for each fold that has some */
    for (size_t i = 0; i < ITEM_COUNT(examples->rows, struct row); i++) {
        const struct row *row = &ITEMS(examples->rows, struct row)[i];
        folds[row->is_in_pitch] |= 1U << fold_of(row, BY_AUTHOR);
    }
    return __builtin_popcount(folds[false]) == 1 || __builtin_popcount(folds[true]) == 1
               ? BY_MESSAGE
               : BY_AUTHOR;
}

/* Returns the changes that all the examples give. */
static double *fit_and_validate(const struct examples *examples, enum grouping grouping)
{
    const struct row *rows = ITEMS(examples->rows, struct row);
    size_t count = ITEM_COUNT(examples->rows, struct row);
    bool *is_left_out = or_exit(calloc(count, sizeof *is_left_out));
    double *odds = or_exit(calloc(count, sizeof *odds));
    printf("Flagged at a score of %u, with every domain listed:\n",
           examples->engine->settings->pitch_threshold);
    for (size_t i = 0; i < count; i++)
        odds[i] = rows[i].base_odds;
    print_rates("by the base model", examples, odds);
    for (unsigned fold = 0; fold < FOLDS; fold++) {
        for (size_t i = 0; i < count; i++)
            is_left_out[i] = fold_of(&rows[i], grouping) == fold;
        double *changes = fit(examples, is_left_out);
        for (size_t i = 0; i < count; i++)
            odds[i] = is_left_out[i] ? odds_after(examples, &rows[i], changes) : odds[i];
        free(changes);
    }
    print_rates("cross-validated", examples, odds);
    memset(is_left_out, 0, count * sizeof *is_left_out);
    double *changes = fit(examples, is_left_out);
    for (size_t i = 0; i < count; i++)
        odds[i] = odds_after(examples, &rows[i], changes);
    print_rates("by the new model", examples, odds);
    printf("Expect the cross-validated rates on new mail. Each of %d rounds left out a share of "
           "the %s.\n",
           FOLDS, (const char *[]){"paths", "authors", "messages"}[grouping]);
    free(is_left_out);
    free(odds);
    return changes;
}

static int compare_terms(const void *a, const void *b)
{
    return strcmp((*(struct term *const *)a)->weight.feature,
                  (*(struct term *const *)b)->weight.feature);
}

/* Leaves the terms in the order of their names, in which two models are easy to compare. */
static void print_model(FILE *file, struct examples *examples, const double *changes)
{
    struct term **terms = ITEMS(examples->terms, struct term *);
    qsort(terms, examples->by_feature.count, sizeof(struct term *), compare_terms);
    fputs(MODEL_FIRST_LINE
          "\n"
          "# Written by forsale train. It holds words of the mail that it was fitted to.\n"
          "# A line has a weight (+ is for a pitch), a count of messages and a feature.\n",
          file);
    for (size_t i = 0; i < examples->by_feature.count; i++) {
        const struct weight *base = &terms[i]->weight;
        double weight = (double)base->thousandths / WEIGHT_UNIT + changes[terms[i]->index];
        /* A common feature stays even with no weight, so that later training knows it is settled.
         */
        if (fabs(weight) * WEIGHT_UNIT >= 1 || base->messages + terms[i]->messages >= COMMON)
            fprintf(file, "%+.3f\t%u\t%s\n", fmax(-MAX_WEIGHT, fmin(weight, MAX_WEIGHT)),
                    base->messages + terms[i]->messages, base->feature);
    }
    fputs(MODEL_LAST_LINE "\n", file);
}

/* A daemon may reload at any moment, so a file is replaced only when its successor is whole. */
static int write_model(const char *path, struct examples *examples, const double *changes)
{
    struct stat old;
    bool exists = stat(path, &old) == 0, is_special = exists && !S_ISREG(old.st_mode);
    char *draft = NULL;
    need(asprintf(&draft, "%s.%d.new", path, (int)getpid()) >= 0);
    FILE *file = is_special ? fopen(path, "w") : fopen(draft, "wx");
    /* The daemon may read a private model by its owner or its group. */
    bool ok = file && (!exists || is_special ||
                       (fchown(fileno(file), geteuid() ? (uid_t)-1 : old.st_uid, old.st_gid) == 0 &&
                        fchmod(fileno(file), old.st_mode) == 0));
    if (file) {
        print_model(file, examples, changes);
        ok &= !ferror(file);
        ok &= fclose(file) == 0;
    }
    ok = ok && (is_special || rename(draft, path) == 0);
    int status = ok ? EX_OK : cli_error(EX_CANTCREAT, "cannot write %s: %s", path, strerror(errno));
    if (file && !ok)
        unlink(draft);
    free(draft);
    return status;
}

static int learn(const struct request *request, struct examples *examples)
{
    if (stat(request->output, &examples->output) != 0)
        examples->output = (struct stat){0};
    bool is_read = true;
    for (const struct source *source = request->sources; source->path; source++)
        is_read &= examples_read(examples, source->path, source->are_pitches, source->batch);
    if (!is_read)
        return EX_NOINPUT;
    if (examples->passed_over)
        printf("Passed over %zu that name no domain that could be flagged.\n",
               examples->passed_over);
    if (!examples->rows.len)
        return cli_error(EX_DATAERR, "there is no message to learn from");
    if (!examples->base->count && !(examples->messages[true] && examples->messages[false]))
        return cli_error(EX_DATAERR,
                         "without a base model, both pitches and honest mail are needed");
    double *changes = fit_and_validate(examples, choose_grouping(request, examples));
    int status = write_model(request->output, examples, changes);
    free(changes);
    if (status == EX_OK)
        cli_error(EX_OK, "warning: %s holds words of this mail; keep it as private as the mail",
                  request->output);
    return status;
}

static int serve(const struct request *request)
{
    const struct pitch_model nothing = {.slots = (uint32_t[1]){0}, .slot_count = 1};
    struct examples examples = {.base = request->base ? &nothing : model_shipped()};
    struct pitch_model *loaded = NULL;
    struct error error;
    if (request->base && strcmp(request->base, "none") != 0) {
        examples.base = loaded = model_load(request->base, &error);
        if (!loaded)
            return cli_error(EX_DATAERR, "%s", error.text);
    }
    /* The site's model may be the missing or damaged file that this run is to replace. */
    examples.engine = cli_open_engine_with(ENGINE_ASSUMING_LISTED, "pitch_model=");
    int status = examples.engine ? learn(request, &examples) : EX_CONFIG;
    examples_free(&examples);
    engine_release(examples.engine);
    model_free(loaded);
    return status;
}

static int run(int argc, char **argv)
{
    enum { PITCHES = 256, HONEST, OUTPUT, BASE };
    static const struct option options[] = {
        {"pitches", required_argument, NULL, PITCHES},
        {"honest", required_argument, NULL, HONEST},
        {"output", required_argument, NULL, OUTPUT},
        {"base", required_argument, NULL, BASE},
        {0},
    };
    struct request request = {.sources = or_exit(calloc((size_t)argc, sizeof *request.sources))};
    struct source *next = request.sources;
    for (int option; (option = cli_next_option(&train_command, argc, argv, options)) != -1;) {
        if (option == OUTPUT)
            request.output = optarg;
        else if (option == BASE)
            request.base = optarg;
        else
            *next++ =
                (struct source){optarg, option == PITCHES, request.counts[option == PITCHES]++};
    }
    int status;
    if (optind < argc)
        status = cli_usage_error(&train_command, "put --pitches or --honest before \"%s\"",
                                 argv[optind]);
    else if (next == request.sources)
        status = cli_usage_error(&train_command, "name mail with --pitches or --honest");
    else if (!request.output)
        status = cli_usage_error(&train_command, "name the model's file with --output");
    else
        status = serve(&request);
    free(request.sources);
    return status;
}

static const char help[] =
    "Usage: forsale train [--pitches PATH]... [--honest PATH]... [--base FILE] --output FILE\n"
    "\n"
    "Fits a model for the setting pitch_model, and prints how well it does. It starts from the\n"
    "built-in model, so a few corrections are enough. It asks nothing of DNS, and treats every\n"
    "domain as listed. A PATH is anything that scan reads. The model holds words of the mail.\n"
    "\n"
    "  --pitches PATH  mail that offers a domain to its reader\n"
    "  --honest PATH   mail that does not\n"
    "  --base FILE     start from this model; none starts from nothing\n"
    "  --output FILE   write the model here\n" SETTINGS_OPTIONS_HELP "\n"
    "Examples:\n"
    "  forsale train --honest wrongly-flagged/ --pitches missed.mbox --output site.model\n"
    "  forsale scan --assume-listed -o pitch_model=site.model message.eml\n";

const struct command train_command = {"train", "fit the model of pitches to your own mail", help,
                                      run};
