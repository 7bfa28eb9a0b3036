#include "check/inquiry.h"

#include <stdio.h>

#include "base/random.h"
#include "check/listing.h"
#include "names/placement.h"

static struct dns_lookup *ask(const struct inquiry *inquiry, const char *prefix, const char *name)
{
    return dns_ask(inquiry->engine->resolver, prefix, name, DNS_TXT);
}

/*
 * Asks about the parents that would be looked up if the name stood in a message: its registrable
 * domain and the first levels below that.
 */
static void ask_parents(struct inquiry *inquiry)
{
    const char *domain = suffix_registrable(inquiry->engine->suffixes, inquiry->name);
    for (const char *at = domain; at && at > inquiry->name; at--) {
        if (at[-1] == '.' && inquiry->parent_count < MAX_PARENTS) {
            inquiry->parents[inquiry->parent_count].name = at;
            inquiry->parents[inquiry->parent_count++].lookup = ask(inquiry, FOR_SALE_PREFIX, at);
        }
    }
}

void inquiry_start(struct inquiry *inquiry, const struct engine *engine, const char *name)
{
    *inquiry = (struct inquiry){.engine = engine, .checked_at = time(NULL), .status = STATUS_NO};
    span_copy(span_of(name), inquiry->name, sizeof inquiry->name);
    if (name_is_special(name)) {
        inquiry->reason =
            "not asked: .arpa and special-use names are out of scope (RFC 10023, 2.6)";
    } else if (!name_can_be_listed(name)) {
        inquiry->reason = "not asked: the name is too long to take _for-sale in front";
    } else {
        inquiry->lookup = ask(inquiry, FOR_SALE_PREFIX, inquiry->name);
        ask_parents(inquiry);
    }
}

static void start_probe(struct inquiry *inquiry)
{
    char prefix[sizeof FOR_SALE_PREFIX];
    uint32_t label = 0;
    random_fill(&label, sizeof label);
    snprintf(prefix, sizeof prefix, "_%08x.", (unsigned)label);
    inquiry->probe = ask(inquiry, prefix, inquiry->name);
}

static void read_answer(struct inquiry *inquiry, const struct dns_answer *answer)
{
    if (dns_failed(answer)) {
        inquiry->status = STATUS_UNKNOWN;
        inquiry->reason = dns_outcome_text(answer->outcome);
    } else if (!answer_is_listing(answer)) {
        inquiry->reason = answer->count ? "none of its _for-sale TXT records starts with exactly "
                                          "\"v=FORSALE1;\" (RFC 10023, 2.1)"
                                        : "it has no _for-sale record";
    } else if (listing_read(&inquiry->listing, inquiry->name, answer, SIZE_MAX, inquiry->engine,
                            inquiry->engine->brands, &inquiry->arena)) {
        inquiry->status = STATUS_YES;
    } else {
        inquiry->status = STATUS_UNKNOWN;
        inquiry->reason = dns_outcome_text(DNS_NO_MEMORY);
    }
}

void inquiry_wait(struct inquiry *inquiry, int64_t deadline)
{
    if (inquiry->reason)
        return;
    read_answer(inquiry, dns_wait(inquiry->lookup, deadline));
    if (inquiry->status == STATUS_YES)
        start_probe(inquiry);
    for (size_t i = 0; i < inquiry->parent_count && !inquiry->listed_parent; i++)
        if (answer_is_listing(dns_wait(inquiry->parents[i].lookup, deadline)))
            inquiry->listed_parent = inquiry->parents[i].name;
}

void inquiry_finish(struct inquiry *inquiry, int64_t deadline)
{
    if (inquiry->status != STATUS_YES)
        return;
    const struct dns_answer *probe = dns_wait(inquiry->probe, deadline);
    inquiry->wildcard_is_known = !dns_failed(probe);
    inquiry->is_wildcard = dns_same_records(dns_peek(inquiry->lookup), probe);
}

void inquiry_free(struct inquiry *inquiry)
{
    dns_release(inquiry->lookup);
    dns_release(inquiry->probe);
    for (size_t i = 0; i < inquiry->parent_count; i++)
        dns_release(inquiry->parents[i].lookup);
    arena_free(&inquiry->arena);
}
