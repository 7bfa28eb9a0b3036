#include "check/conclude.h"

#include <stdlib.h>

#include "check/listing.h"
#include "check/lookalikes.h"
#include "check/pitches.h"
#include "names/host.h"
#include "settings/settings.h"

enum { PORTFOLIO_SIZE = 3 };

/* Bytes for the records of a message, which its listings share equally, and of each listing. */
enum { MESSAGE_ROOM = 128 << 10, MOST_ROOM = 16 << 10, LEAST_ROOM = 512 };

/* What a message's listings are judged against. */
struct evidence {
    const struct plan *plan;
    const struct signers *signers;
    const struct excerpt *excerpt;
    const struct brands *brands;
    const char *domains[PORTFOLIO_SIZE]; /* the first distinct registrable ones that are listed */
    size_t domain_count;
};

static bool is_wildcard_echo(const struct question *question)
{
    for (const struct question *above = question->above; above; above = above->above)
        if (above->answer && dns_same_records(above->answer, question->answer))
            return true;
    return false;
}

static void note_domain(struct evidence *evidence, const char *domain)
{
    for (size_t i = 0; i < evidence->domain_count; i++)
        if (strcmp(evidence->domains[i], domain) == 0)
            return;
    if (evidence->domain_count < PORTFOLIO_SIZE)
        evidence->domains[evidence->domain_count++] = domain;
}

static void add_hosts(struct listing *listing, const struct found_host *hosts)
{
    for (const struct found_host *host = hosts; host; host = host->next) {
        if (host_is_within(host->name, listing->domain)) {
            listing->roles |= host->roles;
            listing->flags |= host->masked ? FLAG_MASKED : 0;
        }
    }
}

static const char *dkim_result(const struct evidence *evidence, unsigned roles,
                               enum verdict verdict)
{
    if (!evidence->plan->engine->settings->dkim || !evidence->plan->engine->resolver ||
        (verdict == VERDICT_NONE && !(roles & SENDER_ROLES)))
        return NULL;
    /* A signature that was not read may have been this domain's. */
    if (verdict == VERDICT_NONE && evidence->signers->signatures.limits)
        verdict = VERDICT_TEMPERROR;
    return verdict_name(verdict);
}

static void add_listing(struct result *result, struct evidence *evidence,
                        const struct question *question, size_t room)
{
    const struct plan *plan = evidence->plan;
    struct listing *listing = &result->listings[result->found];
    if (!listing_read(listing, question->name, question->answer, room, plan->engine,
                      evidence->brands, plan->arena))
        result->limits |= LIMIT_MEMORY;
    add_hosts(listing, result->hosts);
    enum verdict verdict = signers_verdict(evidence->signers, question->domain);
    if (!listing->roles) {
        /* Only a signature names it, and that did not verify, or could not be tested. */
        result->limits |= verdict == VERDICT_TEMPERROR ? LIMIT_SIGNATURES : 0;
        return;
    }
    listing->dkim = dkim_result(evidence, listing->roles, verdict);
    result->limits |= listing->offer.is_cut ? LIMIT_RECORDS : 0;
    note_domain(evidence, question->domain);
    result->found++;
}

static int compare_listings(const void *a, const void *b)
{
    const struct listing *first = a, *second = b;
    int order = !(first->roles & SENDER_ROLES) - !(second->roles & SENDER_ROLES);
    return order ? order : strcmp(first->domain, second->domain);
}

/* The listings take turns, so that one with many contacts cannot push out another's. */
static void choose_contact_headers(struct result *result)
{
    size_t chosen = 0;
    for (size_t turn = 0; turn <= chosen; turn++) {
        for (size_t i = 0; i < result->found && i < MAX_LISTING_HEADERS; i++) {
            if (turn >= result->listings[i].offer.hosts.count)
                continue;
            if (chosen++ == MAX_CONTACT_HEADERS) {
                result->limits |= LIMIT_HEADERS;
                return;
            }
            result->listings[i].contact_headers++;
        }
    }
}

/* The score and the reasons stay, so that an admin sees what was overruled. */
static void allow_sender(struct result *result, const struct evidence *evidence)
{
    if (!evidence->signers->author.item || !result->found)
        return;
    enum verdict verdict = signers_verdict(evidence->signers, NULL);
    result->allow_senders = dkim_result(evidence, ROLE_FROM, verdict);
    for (size_t i = 0; i < result->found && verdict == VERDICT_PASS; i++)
        result->listings[i].flags &= ~(unsigned)FLAG_PITCH;
}

static void collect_listings(struct result *result, struct evidence *evidence, size_t most)
{
    result->listings = arena_alloc(evidence->plan->arena, most * sizeof *result->listings);
    if (!result->listings)
        return;
    size_t room = MESSAGE_ROOM / most;
    room = room > MOST_ROOM ? MOST_ROOM : room < LEAST_ROOM ? LEAST_ROOM : room;
    for (const struct question *question = evidence->plan->first; question;
         question = question->next)
        if (answer_is_listing(question->answer) && !is_wildcard_echo(question))
            add_listing(result, evidence, question, room);
    qsort(result->listings, result->found, sizeof *result->listings, compare_listings);
    for (size_t i = 0; i < result->found && evidence->domain_count == PORTFOLIO_SIZE; i++)
        result->listings[i].flags |= FLAG_PORTFOLIO;
    choose_contact_headers(result);
    pitches_flag(result, evidence->excerpt, evidence->signers->findings, evidence->plan->engine);
    allow_sender(result, evidence);
}

void conclude(struct result *result, const struct signers *signers, const struct excerpt *excerpt,
              struct recipients *recipients)
{
    const struct plan *plan = signers->plan;
    const struct brands *brands = recipients_brands(recipients);
    size_t listed = 0;
    for (const struct question *question = plan->first; question; question = question->next) {
        if (!question->answer)
            result->skipped++;
        else if (dns_failed(question->answer))
            result->failed++;
        else
            result->checked++;
        listed += answer_is_listing(question->answer);
    }
    if (listed)
        collect_listings(result, &(struct evidence){plan, signers, excerpt, brands, {0}, 0},
                         listed);
    lookalikes_find(result, recipients, brands);
    for (size_t i = 0; i < result->found; i++) {
        result->roles |= result->listings[i].roles;
        result->flags |= result->listings[i].flags;
    }

    if (result->skipped && plan->engine->resolver)
        result->limits |= LIMIT_LOOKUPS;
    if (result->found > MAX_LISTING_HEADERS)
        result->limits |= LIMIT_HEADERS;
    if (plan->arena->failed)
        result->limits |= LIMIT_MEMORY;
    /* Too many lookalikes for the headers cast no doubt on whether a name is listed. */
    bool is_complete = !result->failed && !result->skipped && !(result->limits & ~LIMIT_HEADERS) &&
                       !result->is_cut_short;
    result->status = result->found ? STATUS_YES : is_complete ? STATUS_NO : STATUS_UNKNOWN;
}
