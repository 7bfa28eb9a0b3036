#include "check/pitches.h"

#include "names/host.h"
#include "pitch/pitch.h"
#include "settings/settings.h"
#include "url/url.h"

/* Which of the contacts in a domain's record the message gives, from least to most telling. */
enum contact_given {
    GIVES_NO_CONTACT,
    GIVES_ORDINARY_CONTACT, /* a mail address, a telephone number, or a page of the domain itself */
    GIVES_SALES_PAGE,       /* a page on another site */
};

/* A signature links to the home page whether or not the domain is for sale. */
static bool is_home_page(const struct url *url, const char *host, const char *domain)
{
    struct span name = span_of(host);
    struct span rest = url->path;
    struct span path = span_first(rest, span_find_any(rest, "?#"));
    return path.len <= 1 &&
           (span_is(name, domain) || (span_take(&name, "www.") && span_is(name, domain)));
}

static enum contact_given kind_of_contact(const char *uri, const char *domain)
{
    struct url url = url_split(span_of(uri), span_of(""));
    char host[HOST_SIZE];
    if (url.kind != URL_WEB || host_parse(url.host, host) != HOST_NAME)
        return GIVES_ORDINARY_CONTACT;
    if (is_home_page(&url, host, domain))
        return GIVES_NO_CONTACT;
    return host_is_within(host, domain) ? GIVES_ORDINARY_CONTACT : GIVES_SALES_PAGE;
}

/* The most telling of the record's contacts that the message gives. */
static enum contact_given find_contact(const struct listing *listing,
                                       const struct findings *findings, unsigned *limits)
{
    enum contact_given given = GIVES_NO_CONTACT;
    bool is_unsure = false;
    for (size_t i = 0; i < listing->offer.uris.count; i++) {
        const char *uri = listing->offer.uris.items[i];
        enum contact_given kind = kind_of_contact(uri, listing->domain);
        if (kind > given && contacts_have(&findings->contacts, uri))
            given = kind;
        is_unsure |= kind != GIVES_NO_CONTACT && contacts_overflowed(&findings->contacts, uri);
    }
    if (is_unsure && given == GIVES_NO_CONTACT)
        *limits |= LIMIT_HOSTS;
    return given;
}

static uint64_t whole_price(const struct offer *offer)
{
    uint64_t units = 0;
    struct span amount = span_of(offer->price_count ? offer->prices[0].amount : NULL);
    return span_to_number(span_cut(&amount, '.'), UINT32_MAX, &units) ? units : 0;
}

void pitches_flag(struct result *result, const struct excerpt *excerpt,
                  const struct findings *findings, const struct engine *engine)
{
    size_t count = result->found;
    struct candidate *candidates =
        count ? arena_alloc(findings->arena, count * sizeof *candidates) : NULL;
    struct pitch_case *pitch_case =
        candidates ? arena_alloc(findings->arena, sizeof *pitch_case) : NULL;
    if (!pitch_case)
        return;
    for (size_t i = 0; i < count; i++) {
        struct listing *listing = &result->listings[i];
        enum contact_given contact = find_contact(listing, findings, &result->limits);
        listing->flags |= contact == GIVES_NO_CONTACT ? 0 : FLAG_SELF_PROMO;
        candidates[i] = (struct candidate){
            .name = listing->domain,
            .roles = listing->roles,
            .listed_price = whole_price(&listing->offer),
            .gives_sales_page = contact == GIVES_SALES_PAGE,
        };
    }
    *pitch_case =
        (struct pitch_case){excerpt, findings->suffixes, NULL, findings->arena, candidates, count};
    if (engine->settings->pitch)
        pitch_case->model = engine->pitch_model ? engine->pitch_model : model_shipped();
    result->pitch_case = pitch_case;
    pitch_weigh(pitch_case, NULL, NULL);
    result->limits |= *excerpt->limits;
    for (size_t i = 0; i < count; i++) {
        struct listing *listing = &result->listings[i];
        listing->flags |= candidates[i].is_targeted ? FLAG_TARGETED : 0;
        listing->has_pitch_score = engine->settings->pitch;
        listing->pitch_score = candidates[i].score;
        if (listing->has_pitch_score && !candidates[i].exemption &&
            listing->pitch_score >= engine->settings->pitch_threshold) {
            listing->flags |= FLAG_PITCH;
            listing->reasons = candidates[i].reasons;
        }
    }
}
