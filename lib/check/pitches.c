#include "check/pitches.h"

static void flag_self_promotion(struct result *result, struct listing *listing,
                                const struct findings *findings)
{
    bool is_unsure = false;
    for (size_t i = 0; i < listing->offer.uris.count; i++) {
        const char *uri = listing->offer.uris.items[i];
        if (findings_has_contact(findings, uri))
            listing->flags |= FLAG_SELF_PROMO;
        is_unsure |= findings_lost_contacts(findings, uri);
    }
    if (is_unsure && !(listing->flags & FLAG_SELF_PROMO))
        result->limits |= LIMIT_HOSTS;
}

void pitches_flag(struct result *result, const struct excerpt *excerpt,
                  const struct findings *findings)
{
    (void)excerpt;
    for (size_t i = 0; i < result->found; i++)
        flag_self_promotion(result, &result->listings[i], findings);
}
