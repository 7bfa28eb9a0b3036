#include "pitch/pitch.h"

#include <math.h>
#include <stdlib.h>

#include "pitch/features.h"
#include "pitch/fold.h"

unsigned pitch_score(double odds)
{
    return (unsigned)lround(100 / (1 + exp(-odds)));
}

static void weigh(struct candidate *candidate, const struct features *features,
                  const struct pitch_model *model)
{
    double sums[GROUP_COUNT] = {0};
    candidate->odds = 0;
    candidate->reasons = features->reasons;
    for (const struct feature *each = features->items; each < features->items + features->count;
         each++) {
        struct span text = span_make(each->text, each->len);
        double share = each->value * model_weight(model, text);
        sums[each->group] += share;
        candidate->odds += share;
    }
    candidate->reasons |=
        sums[GROUP_BESIDE] + sums[GROUP_SENTENCE] + sums[GROUP_CLAIM] + sums[GROUP_ACT] > 0
            ? REASON_OFFERED
            : 0;
    candidate->reasons |=
        sums[GROUP_SUBJECT] + sums[GROUP_TEXT] + sums[GROUP_GIST] + sums[GROUP_PAIR] > 0
            ? REASON_SALE_WORDS
            : 0;
    candidate->score = pitch_score(candidate->odds);
}

static void apply_rules(const struct pitch_case *pitch_case, const struct parties *parties,
                        struct candidate *candidate)
{
    const char *domain = suffix_registrable(pitch_case->suffixes, candidate->name);
    domain = domain ? domain : candidate->name;
    bool is_recipients = parties_has_recipient(parties, domain);
    candidate->is_targeted =
        !is_recipients && parties_resemble(parties, fold_name(domain, pitch_case->arena));
    if (is_recipients)
        candidate->exemption = "it is a recipient's own domain";
    else if (parties->is_bounce)
        candidate->exemption = "the message is a bounce, a report or an automatic reply";
}

static size_t times_named(const struct mentions *mentions)
{
    return mentions->standing == STANDS_NAMED ? mentions->place_count : 0;
}

static void rank_mentions(struct mentions *mentions, const struct pitch_case *pitch_case)
{
    size_t most = 0;
    for (size_t i = 0; i < pitch_case->count; i++)
        if (!pitch_case->candidates[i].exemption && times_named(&mentions[i]) > most)
            most = times_named(&mentions[i]);
    for (size_t i = 0; i < pitch_case->count; i++)
        mentions[i].is_outranked = times_named(&mentions[i]) < most;
}

void pitch_weigh(const struct pitch_case *pitch_case, pitch_observer *observer, void *context)
{
    struct parties parties;
    parties_read(&parties, pitch_case->excerpt, pitch_case->suffixes, pitch_case->arena);
    for (size_t i = 0; i < pitch_case->count; i++)
        apply_rules(pitch_case, &parties, &pitch_case->candidates[i]);
    if (!pitch_case->model)
        return;

    struct mentions *mentions =
        arena_alloc(pitch_case->arena, pitch_case->count * sizeof *mentions);
    struct features *features = mentions ? malloc(sizeof *features) : NULL;
    if (!features) {
        *pitch_case->excerpt->limits |= LIMIT_MEMORY;
        return;
    }
    struct text text = {0};
    for (size_t i = 0; i < pitch_case->count; i++)
        mentions[i].name = pitch_case->candidates[i].name;
    mentions_read(&text, mentions, pitch_case->count, pitch_case->excerpt, pitch_case->arena);
    rank_mentions(mentions, pitch_case);
    for (size_t i = 0; i < pitch_case->count && !text.storage.failed; i++) {
        struct candidate *candidate = &pitch_case->candidates[i];
        if (candidate->exemption)
            continue;
        features_find(features, candidate, &mentions[i], &text, &parties);
        weigh(candidate, features, pitch_case->model);
        for (const struct feature *each = features->items;
             observer && each < features->items + features->count; each++)
            observer(context, i, span_make(each->text, each->len), each->value);
    }
    text_free(&text);
    free(features);
}
