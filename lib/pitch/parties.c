#include "pitch/parties.h"

#include "mail/address.h"
#include "names/host.h"
#include "pitch/fold.h"
#include "pitch/resemblance.h"
#include "pitch/words.h"

struct reading {
    struct parties *parties;
    const struct excerpt *excerpt;
    const struct suffix_list *suffixes;
    struct arena *arena;
    const char *first_domain; /* of the field that first_domain_in is reading */
};

/* Returns the registrable domain as a pointer into `name`, or NULL. */
static const char *parse_domain(const struct reading *reading, struct span host,
                                char name[HOST_SIZE])
{
    enum host_kind kind = host_parse(host, name);
    if (kind == HOST_NO_MEMORY)
        *reading->excerpt->limits |= LIMIT_MEMORY;
    return kind == HOST_NAME ? suffix_registrable(reading->suffixes, name) : NULL;
}

static void add_recipient(void *context, struct span local, struct span host)
{
    (void)local;
    struct reading *reading = context;
    struct parties *parties = reading->parties;
    char name[HOST_SIZE];
    const char *domain = parse_domain(reading, host, name);
    if (!domain || parties->recipient_count == MAX_RECIPIENT_DOMAINS ||
        parties_has_recipient(parties, domain))
        return;
    domain = arena_copy(reading->arena, span_of(domain));
    if (domain)
        parties->recipients[parties->recipient_count++] = (struct recipient){
            domain, fold_name(words_is_free_mail(domain) ? "" : domain, reading->arena)};
}

static void note_first_domain(void *context, struct span local, struct span host)
{
    struct reading *reading = context;
    reading->parties->is_bounce |= span_is_nocase(local, "mailer-daemon");
    char name[HOST_SIZE];
    const char *domain = reading->first_domain ? NULL : parse_domain(reading, host, name);
    if (domain)
        reading->first_domain = arena_copy(reading->arena, span_of(domain));
}

static void read_field(struct reading *reading, enum kept_field field, address_visitor *visit)
{
    const struct excerpt *excerpt = reading->excerpt;
    address_list_read(buffer_span(&excerpt->fields[field]), visit, reading, excerpt->limits);
}

/* Returns "" if the field has no address. */
static const char *first_domain_in(struct reading *reading, enum kept_field field)
{
    reading->first_domain = NULL;
    read_field(reading, field, note_first_domain);
    return reading->first_domain ? reading->first_domain : "";
}

static bool has_domain_holder(const struct parties *parties)
{
    for (size_t i = 0; i < parties->recipient_count; i++)
        if (parties->recipients[i].folded.len > 0)
            return true;
    return false;
}

void parties_read(struct parties *parties, const struct excerpt *excerpt,
                  const struct suffix_list *suffixes, struct arena *arena)
{
    struct reading reading = {parties, excerpt, suffixes, arena, NULL};
    *parties =
        (struct parties){.traits = excerpt->traits, .is_bounce = excerpt->traits & TRAIT_RELAYED};
    struct span envelope = buffer_span(&excerpt->fields[KEPT_ENVELOPE_RECIPIENTS]);
    if (envelope.len == 0) {
        read_field(&reading, KEPT_FINAL_RECIPIENTS, add_recipient);
        read_field(&reading, KEPT_SHOWN_RECIPIENTS, add_recipient);
    }
    while (envelope.len)
        add_recipient(&reading, span_of(""), span_cut(&envelope, ','));

    const char *author = first_domain_in(&reading, KEPT_FROM);
    const char *answered = first_domain_in(&reading, KEPT_IN_REPLY_TO);
    parties->is_from_colleague =
        parties_has_recipient(parties, author) && !words_is_free_mail(author);
    parties->is_from_relative = parties_resemble(parties, fold_name(author, arena));
    parties->is_from_free_mail = words_is_free_mail(author);
    parties->is_to_free_mail = parties->recipient_count > 0 && !has_domain_holder(parties);
    parties->answers_recipient =
        parties_has_recipient(parties, answered) && strcmp(answered, author) != 0;
}

bool parties_has_recipient(const struct parties *parties, const char *domain)
{
    for (size_t i = 0; i < parties->recipient_count; i++)
        if (strcmp(parties->recipients[i].domain, domain) == 0)
            return true;
    return false;
}

bool parties_resemble(const struct parties *parties, struct span folded)
{
    for (size_t i = 0; i < parties->recipient_count; i++)
        if (names_resemble(parties->recipients[i].folded, folded))
            return true;
    return false;
}
