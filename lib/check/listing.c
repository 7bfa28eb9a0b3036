#include "check/listing.h"

#include "lookalike/brands.h"
#include "names/placement.h"
#include "settings/settings.h"

bool answer_is_listing(const struct dns_answer *answer)
{
    return answer && offer_exists(answer->rdata, answer->count);
}

static const char *registrable_or_self(const struct engine *engine, const char *name)
{
    const char *domain = suffix_registrable(engine->suffixes, name);
    return domain ? domain : name;
}

static bool leaves_domain(const struct engine *engine, const char *name, const char *alias)
{
    if (span_starts(span_of(alias), FOR_SALE_PREFIX))
        alias += strlen(FOR_SALE_PREFIX);
    return strcmp(registrable_or_self(engine, name), registrable_or_self(engine, alias)) != 0;
}

static bool is_low(const struct price *price, const struct list *thresholds)
{
    for (const struct list_item *item = thresholds->first; item; item = item->next)
        if (price_is_below(price, &item->price))
            return true;
    return price_compare_amounts(span_of(price->amount), span_of("0")) == 0;
}

/* Moves a low price to the front, so that the header shows the one that raised the flag. */
static bool lead_with_low_price(struct offer *offer, const struct list *thresholds)
{
    for (size_t i = 0; i < offer->price_count; i++) {
        struct price price = offer->prices[i];
        if (is_low(&price, thresholds)) {
            memmove(offer->prices + 1, offer->prices, i * sizeof price);
            offer->prices[0] = price;
            return true;
        }
    }
    return false;
}

/* False when out of memory. */
static bool judge_contacts(struct listing *listing, const struct brands *brands)
{
    for (size_t i = 0; i < listing->offer.hosts.count; i++) {
        struct brand_match match = brands_match(brands, listing->offer.hosts.items[i]);
        if (match.relation == BRAND_NO_MEMORY)
            return false;
        if (match.relation == BRAND_LOOKALIKE && !match.is_weak)
            listing->flags |= FLAG_CONTACT_IMITATION;
    }
    return true;
}

bool listing_read(struct listing *listing, const char *name, const struct dns_answer *answer,
                  size_t room, const struct engine *engine, const struct brands *brands,
                  struct arena *arena)
{
    *listing = (struct listing){
        .domain = name,
        .alias = answer->alias,
        .ttl = answer->ttl,
        .dnssec = answer->authentic,
    };
    bool ok = offer_read(&listing->offer, answer->rdata, answer->count, room, arena);
    listing->flags = listing->offer.flags;
    if (lead_with_low_price(&listing->offer, &engine->settings->low_price))
        listing->flags |= FLAG_LOW_PRICE;
    if (answer->alias && leaves_domain(engine, name, answer->alias))
        listing->flags |= FLAG_ALIAS;

    struct brand_match match = brands_match(brands, name);
    if (match.relation == BRAND_OWN)
        listing->flags |= FLAG_OWN_DOMAIN;
    if (match.relation == BRAND_LOOKALIKE) {
        listing->flags |= FLAG_LOOKALIKE;
        listing->brand = match.brand;
        listing->lookalike = match.kind;
    }
    return ok && match.relation != BRAND_NO_MEMORY && judge_contacts(listing, brands);
}
