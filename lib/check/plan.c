#include "check/plan.h"

#include <limits.h>

#include "check/listing.h"
#include "names/host.h"
#include "names/placement.h"
#include "settings/settings.h"

enum { LEAST_BUDGET_TO_ASK_AT_ONCE = 64 };

/* From comes first, so that a sender cannot use up the budget with other names to hide it. */
static const unsigned roles_by_priority[] = {
    ROLE_FROM, ROLE_ENVELOPE, ROLE_HELO,  ROLE_SENDER, ROLE_DKIM,    ROLE_REPLY_TO,
    ROLE_LINK, ROLE_REDIRECT, ROLE_IMAGE, ROLE_MAILTO, ROLE_MENTION,
};

/*
 * Hosts under a known suffix rank before others. Within each group, registrable domains rank before
 * lower levels, and after that the role and then the level decide.
 */
static unsigned rank_of(const struct found_host *host, unsigned roles, unsigned level)
{
    unsigned priority = 0;
    while (priority < ROLE_COUNT - 1 && !(roles & roles_by_priority[priority]))
        priority++;
    unsigned tier = (host->known_suffix ? 0 : 2) + (level > 0);
    return (tier * ROLE_COUNT + priority) * (PLAN_LOWER_LEVELS + 1) + level;
}

static bool can_ask(const struct plan *plan)
{
    return plan->engine->resolver && plan->asked < plan->engine->settings->max_lookups;
}

static void ask(struct plan *plan, struct question *question)
{
    if (question->asked || !can_ask(plan))
        return;
    /*
     * The registrable domain is exempt from its zone's limit on queries, so that a flood of its
     * subdomains cannot hold it up.
     */
    question->lookup = dns_ask_for(plan->engine->resolver, &plan->share,
                                   &(struct dns_question){
                                       .prefix = FOR_SALE_PREFIX,
                                       .name = question->name,
                                       .type = DNS_TXT,
                                       .zone = question->above ? question->domain : NULL,
                                       .is_sender = question->is_sender,
                                   });
    question->asked = true;
    plan->asked++;
}

/* Returns NULL for a name that is never looked up. Its subdomains are not looked up either. */
static struct question *question_for(struct plan *plan, const char *name, const char *domain,
                                     const struct question *above)
{
    struct question *question = table_find(&plan->by_name, span_of(name));
    if (question || !name_can_be_listed(name) || settings_ignore(plan->engine->settings, name))
        return question;
    question = arena_alloc(plan->arena, sizeof *question);
    if (!question || !table_add(&plan->by_name, &question->entry, span_of(name))) {
        plan->arena->failed = true;
        return NULL;
    }
    question->name = name;
    question->domain = domain;
    question->above = above;
    question->rank = UINT_MAX;
    *(plan->last ? &plan->last->next : &plan->first) = question;
    plan->last = question;
    return question;
}

void plan_add(struct plan *plan, const struct found_host *host, unsigned roles, bool at_once)
{
    const struct settings *settings = plan->engine->settings;
    unsigned last_level = settings->subdomains ? PLAN_LOWER_LEVELS : 0;
    struct question *question = NULL;
    const char *name = host->domain;
    for (unsigned level = 0; name && level <= last_level; level++) {
        question = question_for(plan, name, host->domain, question);
        if (!question)
            return;
        question->is_sender |= (roles & SENDER_ROLES) != 0;
        unsigned rank = rank_of(host, roles, level);
        if (rank < question->rank)
            question->rank = rank;
        if (at_once && !plan->holds_back && (host->known_suffix || roles == ROLE_FROM) &&
            settings->max_lookups >= LEAST_BUDGET_TO_ASK_AT_ONCE)
            ask(plan, question);
        name = name == host->name ? NULL : host_level_below(span_of(name), span_of(host->name)).ptr;
    }
}

void plan_ask(struct plan *plan)
{
    plan->is_complete = true;
    bool all_fit = plan->by_name.count <= plan->engine->settings->max_lookups;
    /* There are few ranks, so one pass for each rank that occurs is cheaper than sorting. */
    for (unsigned rank = all_fit ? UINT_MAX - 1 : 0; rank < UINT_MAX && can_ask(plan);) {
        unsigned next_rank = UINT_MAX;
        for (struct question *question = plan->first; question; question = question->next) {
            if (question->rank <= rank)
                ask(plan, question);
            else if (question->rank < next_rank)
                next_rank = question->rank;
        }
        rank = next_rank;
    }
}

size_t plan_unanswered(const struct plan *plan)
{
    size_t count = 0;
    for (const struct question *question = plan->first; question; question = question->next)
        count += question->asked && !dns_peek(question->lookup);
    return count;
}

static bool is_sender_within(const struct question *question, const char *domain)
{
    return !domain || (question->is_sender && strcmp(question->domain, domain) == 0);
}

enum sender_state plan_sender_state(const struct plan *plan, const char *domain)
{
    enum sender_state state = domain || plan->is_complete ? SENDER_NOT_LISTED : SENDER_PENDING;
    for (const struct question *question = plan->first; question; question = question->next) {
        if (!is_sender_within(question, domain))
            continue;
        const struct dns_answer *answer = question->asked ? dns_peek(question->lookup) : NULL;
        if (answer_is_listing(answer))
            return SENDER_LISTED;
        if (!answer && (question->asked || can_ask(plan)))
            state = SENDER_PENDING;
    }
    return state;
}

void plan_await_sender(const struct plan *plan, const char *domain, int64_t deadline)
{
    const struct question *question = plan->first;
    while (question &&
           (!is_sender_within(question, domain) || !question->asked || dns_peek(question->lookup)))
        question = question->next;
    if (question)
        dns_wait(question->lookup, deadline);
}

void plan_wait(struct plan *plan, int64_t deadline)
{
    static const char record[] = "\013v=FORSALE1;";
    static const struct span rdata = {record, sizeof record - 1};
    static const struct dns_answer assumed = {.outcome = DNS_RECORDS, .rdata = &rdata, .count = 1};
    for (struct question *question = plan->first; question; question = question->next) {
        if (question->asked)
            question->answer = dns_wait(question->lookup, deadline);
        else if (plan->engine->mode == ENGINE_ASSUMING_LISTED)
            question->answer = &assumed;
    }
}

void plan_free(struct plan *plan)
{
    for (struct question *question = plan->first; question; question = question->next)
        dns_release(question->lookup);
    table_free(&plan->by_name);
}
