#include "pitch/pitch.h"

#include "pitch/fold.h"
#include "pitch/mentions.h"
#include "pitch/parties.h"
#include "result/flags.h"
#include "result/roles.h"

enum { THRESHOLD = 7, DECISIVE = 100 };

/* A mail server's name in HELO is not the author's. */
enum { AUTHOR_ROLES = SENDER_ROLES & ~ROLE_HELO };

/* All that is known about one listed domain in one message. */
struct facts {
    const struct mentions *mentions;
    const struct parties *parties;
    unsigned traits;
    bool is_recipients;
    bool is_targeted;
};

struct evidence {
    bool holds;
    int weight;
    unsigned reason; /* 0 for evidence against */
};

static void weigh(struct candidate *candidate, const struct facts *facts)
{
    const struct mentions *m = facts->mentions;
    const struct parties *parties = facts->parties;
    size_t sale_words = cues_count(&m->near, WORD_OFFER | WORD_DEAL);
    size_t domain_words = cues_count(&m->near, WORD_DOMAIN | WORD_TRADE);
    size_t service_words = cues_count(&m->near, WORD_SERVICE);
    bool is_named = m->times_named > 0 || m->in_subject;
    bool is_authors = candidate->roles & AUTHOR_ROLES;
    const struct evidence table[] = {
        {is_named, 2, REASON_NAMED},
        {m->in_subject, 2, REASON_SUBJECT},
        {m->times_named + m->in_subject > 1, 1, REASON_REPEATED},
        {m->is_alone, 1, REASON_ALONE},
        {m->is_in_list, 1, REASON_LIST},
        {m->near.has_price, 1, REASON_PRICE},
        {m->has_price_beside, 1, REASON_PRICE},
        {m->has_listed_price, 1, REASON_LISTED_PRICE},
        {m->is_in_foreign_url, 3, REASON_MARKETPLACE},
        {candidate->contact == GIVES_SALES_PAGE, 4, REASON_SALE_CONTACT},
        {candidate->contact == GIVES_ORDINARY_CONTACT && !is_authors, 1, REASON_SALE_CONTACT},
        {facts->is_targeted, 3, REASON_TARGETED},
        {m->is_offered, 3, REASON_OFFERED},
        {m->shares_sentence_with_offer, 1, REASON_SALE_WORDS},
        {sale_words >= 1, 1, REASON_SALE_WORDS},
        {sale_words >= 3, 1, REASON_SALE_WORDS},
        {domain_words >= 1, 1, REASON_DOMAIN_WORDS},
        {cues_count(&m->near, WORD_TRADE) >= 1, 1, REASON_DOMAIN_WORDS},
        {domain_words >= 3, 1, REASON_DOMAIN_WORDS},

        {facts->is_recipients, -DECISIVE, 0},
        {facts->traits & TRAIT_RELAYED, -DECISIVE, 0},
        {parties->is_from_colleague, -10, 0},
        {is_authors, -4, 0},
        {is_authors && !m->is_offered, -4, 0},
        {is_authors && domain_words == 0, -2, 0},
        {m->is_called_yours, -5, 0},
        {parties->answers_recipient, -5, 0},
        {service_words >= 1, -3, 0},
        {service_words >= 2, -3, 0},
        {service_words >= 3, -3, 0},
        {facts->traits & TRAIT_DISCUSSION_LIST, -5, 0},
        {facts->traits & TRAIT_AUTOMATIC, -3, 0},
        {is_named && !m->in_subject && !m->is_prominent, -3, 0},
    };
    int score = 0;
    unsigned reasons = 0;
    for (const struct evidence *row = table; row < table + COUNT_OF(table); row++) {
        score += row->holds ? row->weight : 0;
        reasons |= row->holds ? row->reason : 0;
    }
    if (score >= THRESHOLD) {
        candidate->flags |= FLAG_PITCH;
        candidate->reasons = reasons;
    }
}

static struct span folded_copy(const char *name, struct arena *arena, unsigned *limits)
{
    struct buffer folded = {0};
    fold_name(&folded, name);
    struct span copy = span_of(arena_copy(arena, buffer_span(&folded)));
    note_and_free(limits, &folded);
    return copy;
}

void pitch_weigh(struct candidate *candidates, size_t count, const struct excerpt *excerpt,
                 const struct suffix_list *suffixes, struct arena *arena)
{
    struct mentions *mentions = arena_alloc(arena, count * sizeof *mentions);
    if (!mentions)
        return;
    for (size_t i = 0; i < count; i++) {
        mentions[i].name = candidates[i].name;
        mentions[i].folded = folded_copy(candidates[i].name, arena, excerpt->limits);
        mentions[i].listed_price = candidates[i].listed_price;
    }
    bool is_relayed = mentions_read(mentions, count, excerpt);
    struct parties parties;
    parties_read(&parties, excerpt, suffixes, arena);

    for (size_t i = 0; i < count; i++) {
        const char *domain = suffix_registrable(suffixes, candidates[i].name);
        domain = domain ? domain : candidates[i].name;
        struct facts facts = {.mentions = &mentions[i],
                              .parties = &parties,
                              .traits = excerpt->traits | (is_relayed ? TRAIT_RELAYED : 0),
                              .is_recipients = parties_has_recipient(&parties, domain)};
        facts.is_targeted = !facts.is_recipients &&
                            parties_resemble(&parties, folded_copy(domain, arena, excerpt->limits));
        candidates[i].flags = facts.is_targeted ? FLAG_TARGETED : 0;
        weigh(&candidates[i], &facts);
    }
}
