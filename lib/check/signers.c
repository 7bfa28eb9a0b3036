#include "check/signers.h"

#include "base/clock.h"
#include "mail/address.h"
#include "settings/addresses.h"

/* While we wait for one signer's listing, this often we start the key lookups of the others. */
#define REVIEW_INTERVAL (20 * MILLISECOND)

static void add_author(void *context, struct span local, struct span domain)
{
    struct signers *signers = context;
    struct author *author = &signers->author;
    const struct list *allowed = &signers->plan->engine->settings->allow_senders;
    bool is_alone = ++author->count == 1 && host_parse(domain, author->domain) == HOST_NAME;
    author->item = is_alone ? address_find(allowed, local, author->domain) : NULL;
}

/*
 * The author's own domain may sign, and so may one above it. Any other could be a stranger's on a
 * shared host, so it must lie under the allowed domain itself.
 */
static bool can_prove_author(const struct signers *signers, size_t index)
{
    const struct author *author = &signers->author;
    const struct found_host *host = signers->hosts[index];
    return author->item && host && host_is_within(author->domain, host->domain) &&
           (host_is_within(author->domain, host->name) ||
            host_is_within(host->name, author->item->domain));
}

/* The domain in which a listing makes the signature worth verifying; NULL for any. */
static const char *scope_of(const struct signers *signers, size_t index)
{
    return can_prove_author(signers, index) ? NULL : signers->hosts[index]->domain;
}

void signers_field(struct signers *signers, struct span name, struct span value)
{
    if (signers->plan->engine->settings->allow_senders.first && span_is_nocase(name, "From"))
        address_list_read(value, add_author, signers, &signers->findings->limits);
    const struct signature *signature = signatures_field(&signers->signatures, name, value);
    if (!signature)
        return;
    /* Anyone can write d=, so the host has no role until the signature verifies. */
    struct found_host *host = findings_add_host(signers->findings, span_of(signature->signer), 0);
    if (host && host->domain) {
        signers->hosts[signature - signers->signatures.items] = host;
        plan_add(signers->plan, host, ROLE_DKIM, true);
    }
}

static enum sender_state state_of_signer(const struct signers *signers, size_t index)
{
    return signers->hosts[index] ? plan_sender_state(signers->plan, scope_of(signers, index))
                                 : SENDER_NOT_LISTED;
}

void signers_end_fields(struct signers *signers)
{
    for (size_t i = 0; i < signers->signatures.count; i++)
        if (state_of_signer(signers, i) != SENDER_NOT_LISTED)
            signatures_want(&signers->signatures, &signers->signatures.items[i]);
    signers_review(signers);
}

void signers_review(struct signers *signers)
{
    for (size_t i = 0; i < signers->signatures.count; i++) {
        struct signature *signature = &signers->signatures.items[i];
        if (!signature->is_wanted || signature->key_asked)
            continue;
        enum sender_state state = state_of_signer(signers, i);
        if (state == SENDER_LISTED)
            signatures_ask_key(&signers->signatures, signature, signers->hosts[i]->domain);
        else if (state == SENDER_NOT_LISTED)
            signature->is_wanted = false;
    }
    signatures_release_unwanted(&signers->signatures);
}

size_t signers_unanswered(const struct signers *signers)
{
    size_t count = 0;
    for (size_t i = 0; i < signers->signatures.count; i++) {
        const struct signature *signature = &signers->signatures.items[i];
        count += signature->is_wanted && (!signature->key_asked || !dns_peek(signature->key));
    }
    return count;
}

void signers_finish(struct signers *signers, time_t arrival, int64_t deadline)
{
    struct signatures *signatures = &signers->signatures;
    for (size_t i = 0; i < signatures->count; i++) {
        const struct signature *signature = &signatures->items[i];
        while (signature->is_wanted && !signature->key_asked && clock_now() < deadline) {
            int64_t next_review = clock_now() + REVIEW_INTERVAL;
            plan_await_sender(signers->plan, scope_of(signers, i),
                              next_review < deadline ? next_review : deadline);
            signers_review(signers);
        }
    }
    signatures_finish(signatures, signers->plan->engine->sandbox, arrival, deadline);
    for (size_t i = 0; i < signatures->count; i++) {
        enum verdict *verdict = &signatures->items[i].verdict;
        if (*verdict == VERDICT_PASS)
            signers->hosts[i]->roles |= ROLE_DKIM;
        else if (*verdict == VERDICT_FAIL && signers->is_rebuilt)
            *verdict = VERDICT_TEMPERROR;
    }
}

enum verdict signers_verdict(const struct signers *signers, const char *domain)
{
    enum verdict best = VERDICT_NONE;
    for (size_t i = 0; i < signers->signatures.count; i++) {
        enum verdict verdict = signers->signatures.items[i].verdict;
        if (verdict > best && (domain ? strcmp(signers->hosts[i]->domain, domain) == 0
                                      : can_prove_author(signers, i)))
            best = verdict;
    }
    return best;
}
