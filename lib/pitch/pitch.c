#include "pitch/pitch.h"

#include "pitch/fold.h"
#include "pitch/mentions.h"
#include "pitch/parties.h"
#include "result/flags.h"
#include "result/roles.h"

/* A message is a pitch for a domain when the weights add up to THRESHOLD. */
enum { THRESHOLD = 7, DECISIVE = 100 };

/* In whole units of any currency. Few names cost less than the first, and few goods the second. */
enum { LOW_NAME_PRICE = 100, HIGH_GOODS_PRICE = 500 };

/* A mail server's name in HELO is not the author's. */
enum { AUTHOR_ROLES = SENDER_ROLES & ~ROLE_HELO };

/* All that is known about one listed domain in one message. */
struct facts {
    const struct mentions *mentions;
    const struct parties *parties;
    struct topic topic;
    unsigned traits;
    uint64_t listed_price;
    bool is_named;
    bool is_authors;
    bool is_recipients;
    bool is_targeted;
    bool gives_sales_page;
};

/* One row of the table. Every row that holds counts, so a second row for a reason adds to it. */
struct evidence {
    bool holds;
    int weight;
    unsigned reason; /* 0 for evidence against */
};

struct tally {
    int score;
    unsigned reasons;
};

static void add_rows(struct tally *tally, const struct evidence *table, size_t count)
{
    for (const struct evidence *row = table; row < table + count; row++) {
        tally->score += row->holds ? row->weight : 0;
        tally->reasons |= row->holds ? row->reason : 0;
    }
}

static size_t words_near(const struct facts *facts, unsigned classes)
{
    return cues_count(&facts->mentions->near, classes);
}

/* A seller's mail often asks somewhat more or less than the record does. */
static bool is_close(uint64_t quoted, uint64_t listed)
{
    return quoted > 0 && quoted >= listed / 2 && quoted <= listed * 2;
}

/* Friends list shops with their prices too, so in private mail a modest price says little. */
static bool is_priced_as_a_name(const struct facts *facts)
{
    bool is_private = facts->parties->is_from_free_mail && facts->parties->is_to_free_mail;
    return facts->mentions->price_beside >= (is_private ? HIGH_GOODS_PRICE : LOW_NAME_PRICE);
}

/* The form of a soft offer: a short note that names a third party's domain to a domain's holder. */
static bool is_note_about_name(const struct facts *facts)
{
    const struct mentions *name = facts->mentions;
    return facts->is_named && name->is_prominent && !name->is_in_list && !facts->is_authors &&
           !facts->parties->is_to_free_mail && !facts->parties->is_from_desk &&
           words_near(facts, WORD_SERVICE) == 0;
}

/* The evidence that works in any language. */
static void weigh_structure(struct tally *tally, const struct facts *facts)
{
    const struct mentions *name = facts->mentions;
    const struct parties *parties = facts->parties;
    const struct evidence table[] = {
        {facts->is_named, 2, REASON_NAMED},
        {name->in_subject, 1, REASON_SUBJECT},
        {name->is_whole_subject, 4, REASON_SUBJECT},
        {name->times_named + name->in_subject > 1, 1, REASON_REPEATED},
        {name->has_capitals && facts->is_named && !facts->is_authors, 2, REASON_CAPITALS},
        {name->is_alone, 1, REASON_ALONE},
        {name->is_in_list, 1, REASON_LIST},
        {name->near.has_price, 1, REASON_PRICE},
        {name->price_beside > 0, 1, REASON_PRICE},
        {name->is_alone && is_priced_as_a_name(facts), 2, REASON_PRICE},
        {is_close(name->price_beside, facts->listed_price), 1, REASON_LISTED_PRICE},
        {name->is_on_marketplace && words_near(facts, WORD_SERVICE) == 0, 4, REASON_MARKETPLACE},
        {facts->gives_sales_page, 5, REASON_SALE_CONTACT},
        {facts->is_targeted, 3, REASON_TARGETED},
        {parties->is_from_free_mail && !parties->is_to_free_mail, 2, REASON_FREE_MAIL},
    };
    add_rows(tally, table, COUNT_OF(table));
}

static void weigh_words(struct tally *tally, const struct facts *facts)
{
    enum { MOST_WORDS = 4 };
    size_t selling = words_near(facts, WORDS_OF_SELLING);
    size_t domains = words_near(facts, WORDS_OF_DOMAINS);
    const struct evidence table[] = {
        {facts->mentions->is_offered, 3, REASON_OFFERED},
        {facts->mentions->is_on_sale, 1, REASON_OFFERED},
        {selling >= 1, selling < MOST_WORDS ? (int)selling : MOST_WORDS, REASON_SALE_WORDS},
        {words_near(facts, WORD_SALE) >= 1, 1, REASON_SALE_WORDS},
        {selling + domains >= 1 && is_note_about_name(facts), 1, REASON_NAMED},
        {domains >= 1, 1, REASON_DOMAIN_WORDS},
        {domains >= 1 && selling >= 1, 1, REASON_DOMAIN_WORDS},
        {words_near(facts, WORD_TRADE) >= 1, 2, REASON_DOMAIN_WORDS},
    };
    add_rows(tally, table, COUNT_OF(table));
}

/* The evidence against that lies in who writes to whom. */
static void weigh_parties(struct tally *tally, const struct facts *facts)
{
    const struct parties *parties = facts->parties;
    const struct topic *topic = &facts->topic;
    bool is_relayed = (facts->traits & TRAIT_RELAYED) || topic->is_relayed ||
                      (topic->quotes_message && (topic->is_forward || parties->answers_recipient));
    /* A shop writes of sales from its own domain too, but neither of domains nor of the name. */
    bool is_the_topic = words_near(facts, WORD_DOMAIN) > 0 || facts->mentions->is_whole_subject;
    bool is_sold = facts->mentions->is_offered || words_near(facts, WORD_SALE) > 0;
    bool sells_the_name = (is_the_topic && is_sold) || facts->gives_sales_page;
    const struct evidence table[] = {
        {facts->is_recipients, -DECISIVE, 0},
        {parties->is_from_colleague, -DECISIVE, 0},
        {is_relayed, -DECISIVE, 0},
        {facts->is_authors, -4, 0},
        {facts->is_authors && !sells_the_name, -9, 0},
        {parties->answers_recipient, -6, 0},
        {facts->traits & TRAIT_DISCUSSION_LIST, -8, 0},
        {parties->is_from_relative, -4, 0},
        {facts->traits & TRAIT_AUTOMATIC, -3, 0},
        {parties->is_from_desk, -3, 0},
        {parties->is_to_free_mail, -3, 0},
    };
    add_rows(tally, table, COUNT_OF(table));
}

/* The evidence that the message is about something else. */
static void weigh_other_topics(struct tally *tally, const struct facts *facts)
{
    const struct mentions *name = facts->mentions;
    size_t services = words_near(facts, WORD_SERVICE);
    bool has_sales_link = facts->gives_sales_page || name->is_on_marketplace;
    bool has_sign_of_sale = has_sales_link || name->near.has_price || name->is_whole_subject ||
                            name->is_offered || (name->has_capitals && name->is_alone) ||
                            words_near(facts, WORDS_OF_SELLING | WORD_TRADE) > 0;
    bool is_signature = facts->is_named && !name->is_above_signature && !name->price_beside &&
                        !name->is_offered && !name->is_in_list &&
                        words_near(facts, WORDS_OF_DOMAINS) == 0;
    const struct evidence table[] = {
        {name->is_called_yours, -7, 0},
        {services >= 1, -5, 0},
        {services >= 2, -3, 0},
        {services >= 1 && words_near(facts, WORD_SALE) == 0, -2, 0},
        {facts->topic.is_service, -3, 0},
        {!name->is_prominent && !has_sales_link, -4, 0},
        {is_signature, -7, 0},
        {!has_sign_of_sale, -2, 0},
    };
    add_rows(tally, table, COUNT_OF(table));
}

static void decide(struct candidate *candidate, const struct facts *facts)
{
    struct tally tally = {0};
    weigh_structure(&tally, facts);
    weigh_words(&tally, facts);
    weigh_parties(&tally, facts);
    weigh_other_topics(&tally, facts);
    int score = 60 + 5 * (tally.score - THRESHOLD);
    candidate->score = score < 0 ? 0 : score > 100 ? 100 : (unsigned)score;
    candidate->flags = facts->is_targeted ? FLAG_TARGETED : 0;
    candidate->reasons = tally.reasons;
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
    }
    struct topic topic = mentions_read(mentions, count, excerpt);
    struct parties parties;
    parties_read(&parties, excerpt, suffixes, arena);

    for (size_t i = 0; i < count; i++) {
        const char *domain = suffix_registrable(suffixes, candidates[i].name);
        domain = domain ? domain : candidates[i].name;
        struct facts facts = {
            .mentions = &mentions[i],
            .parties = &parties,
            .topic = topic,
            .traits = excerpt->traits,
            .listed_price = candidates[i].listed_price,
            .is_named = mentions[i].times_named > 0 || mentions[i].in_subject,
            .is_authors = candidates[i].roles & AUTHOR_ROLES,
            .is_recipients = parties_has_recipient(&parties, domain),
            .gives_sales_page = candidates[i].gives_sales_page,
        };
        facts.is_targeted = !facts.is_recipients &&
                            parties_resemble(&parties, folded_copy(domain, arena, excerpt->limits));
        decide(&candidates[i], &facts);
    }
}
