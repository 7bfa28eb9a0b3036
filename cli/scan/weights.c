#include "cli/scan/weights.h"

#include <math.h>

#include "cli/cli.h"
#include "pitch/pitch.h"

enum { SHOWN = 4 };

/* The features that weigh most on one side, the heaviest first, and the sum of all. */
struct side {
    struct share {
        char feature[FEATURE_SIZE];
        double weight;
    } shares[SHOWN + 1];
    double sum;
};

struct balance {
    const struct pitch_model *model;
    struct side sides[2]; /* against and for */
};

static void on_feature(void *context, size_t index, struct span feature, double value)
{
    (void)index;
    struct balance *balance = context;
    struct share share = {.weight = value * model_weight(balance->model, feature)};
    struct side *side = &balance->sides[share.weight > 0];
    span_copy(feature, share.feature, sizeof share.feature);
    side->sum += share.weight;
    size_t at = SHOWN;
    for (; at > 0 && fabs(side->shares[at - 1].weight) < fabs(share.weight); at--)
        side->shares[at] = side->shares[at - 1];
    side->shares[at] = share;
}

static void print_side(const struct side *side, const char *indent, const char *label)
{
    struct buffer line = {0};
    for (const struct share *each = side->shares; each < side->shares + SHOWN && each->weight != 0;
         each++)
        buffer_printf(&line, "%s [%s] %+.2f", line.len ? "," : ", most of all", each->feature,
                      each->weight);
    cli_print_detail(indent, label, "%+.2f%s", side->sum, buffer_text(&line));
    buffer_free(&line);
}

void scan_print_weights(const struct result *result, size_t index, const char *indent)
{
    const struct listing *listing = &result->listings[index];
    if (!listing->has_pitch_score)
        return;
    struct pitch_case alone = *result->pitch_case;
    alone.candidates += index;
    alone.count = 1;
    const char *exemption = alone.candidates->exemption;
    cli_print_detail(indent, "score", "%u of 100 as a pitch%s%s", listing->pitch_score,
                     exemption ? ", as " : "", exemption ? exemption : "");
    if (listing->pitch_score == 0)
        return;
    struct balance balance = {.model = alone.model};
    pitch_weigh(&alone, on_feature, &balance);
    print_side(&balance.sides[true], indent, "for");
    print_side(&balance.sides[false], indent, "against");
}
