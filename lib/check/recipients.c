#include "check/recipients.h"

#include "lookalike/brands.h"
#include "mail/address.h"
#include "settings/addresses.h"

static bool matter(const struct recipients *recipients)
{
    const struct settings *settings = recipients->engine->settings;
    return settings->skip_recipients.first || settings->recipient_brands.first;
}

static void add_customer(struct recipients *recipients, const struct list_item *item)
{
    if (table_find(&recipients->by_key, item->entry.key))
        return;
    struct addressee *addressee =
        table_add_new(&recipients->by_key, recipients->arena, item->entry.key, sizeof *addressee);
    if (addressee) {
        addressee->customer = item->customer;
        addressee->next = recipients->customers;
        recipients->customers = addressee;
    } else {
        *recipients->limits |= LIMIT_MEMORY;
        recipients->has_outsider = true;
    }
}

static void add_address(void *context, struct span local, struct span domain)
{
    struct recipients *recipients = context;
    const struct settings *settings = recipients->engine->settings;
    char name[HOST_SIZE];
    if (host_parse(domain, name) == HOST_NO_MEMORY)
        *recipients->limits |= LIMIT_MEMORY;
    if (address_find(&settings->skip_recipients, local, name))
        recipients->has_skipped = true;
    else
        recipients->has_checked = true;
    const struct list_item *item = address_find(&settings->recipient_brands, local, name);
    if (item)
        add_customer(recipients, item);
    else
        recipients->has_outsider = true;
}

static void add_addresses(struct recipients *recipients, enum recipient_source source,
                          struct span list)
{
    if (source < recipients->source)
        return;
    if (source > recipients->source) {
        recipients->source = source;
        recipients->has_skipped = recipients->has_checked = recipients->has_outsider = false;
        recipients->customers = NULL;
        table_free(&recipients->by_key);
    }
    /* A bare <postmaster> is a recipient too. */
    if (!address_list_read(list, add_address, recipients, recipients->limits) &&
        source != IN_TO_AND_CC)
        recipients->has_checked = recipients->has_outsider = true;
}

void recipients_add(struct recipients *recipients, struct span address)
{
    if (matter(recipients))
        add_addresses(recipients, IN_ENVELOPE, address);
}

/*
 * Only the last delivery counts, whose fields are the topmost. Those below name its mailbox or an
 * earlier hop, or were forged.
 */
void recipients_field(struct recipients *recipients, struct span name, struct span value)
{
    static const char *const delivery_fields[] = {"X-Original-To", "Delivered-To"};
    if (!matter(recipients))
        return;
    for (size_t i = 0; i < COUNT_OF(delivery_fields) && !recipients->delivery_field; i++)
        if (span_is_nocase(name, delivery_fields[i]))
            recipients->delivery_field = delivery_fields[i];
    if (!recipients->delivery_field) {
        if (span_is_nocase(name, "To") || span_is_nocase(name, "Cc"))
            add_addresses(recipients, IN_TO_AND_CC, value);
    } else if (span_is_nocase(name, "Received")) {
        recipients->delivery_has_ended = true;
    } else if (!recipients->delivery_has_ended &&
               span_is_nocase(name, recipients->delivery_field)) {
        add_addresses(recipients, IN_DELIVERY_FIELDS, value);
    }
}

bool recipients_are_skipped(const struct recipients *recipients)
{
    return recipients->has_skipped && !recipients->has_checked;
}

bool recipients_differ(const struct recipients *recipients)
{
    return recipients->customers && (recipients->has_outsider || recipients->customers->next);
}

/* Takes out of `names` what the customer does not have. False when out of memory. */
static bool keep_shared(const struct engine *engine, struct buffer *names,
                        const struct customer *customer)
{
    struct brands *made = NULL;
    const struct brands *brands = engine_brands_of(engine, customer, &made);
    const char **items = (const char **)names->data;
    size_t kept = 0;
    for (size_t i = 0; brands && i < names->len / sizeof *items; i++)
        if (brands_have(brands, items[i]))
            items[kept++] = items[i];
    names->len = kept * sizeof *items;
    brands_free(made);
    return brands != NULL;
}

static const struct brands *find_shared(struct recipients *recipients)
{
    const struct engine *engine = recipients->engine;
    const struct addressee *first = recipients->customers;
    struct buffer names = {0};
    for (const struct list_item *item = first->customer->brands.first; item; item = item->next)
        buffer_add(&names, span_make((const void *)&item->domain, sizeof item->domain));
    size_t all = names.len;
    bool ok = !names.failed;
    for (const struct addressee *other = first->next; ok && names.len && other; other = other->next)
        ok = keep_shared(engine, &names, other->customer);
    const struct brands *found = NULL;
    if (ok && names.len == all) {
        found = engine_brands_of(engine, first->customer, &recipients->shared);
    } else if (ok && (recipients->shared = brands_extend(engine->brands))) {
        const char **items = (const char **)names.data;
        for (size_t i = 0; ok && i < names.len / sizeof *items; i++)
            ok = brands_add(recipients->shared, items[i]);
        found = ok && brands_finish(recipients->shared) ? recipients->shared : NULL;
    }
    buffer_free(&names);
    return found;
}

const struct brands *recipients_brands(struct recipients *recipients)
{
    if (!recipients->customers || recipients->has_outsider)
        return recipients->engine->brands;
    const struct brands *brands = find_shared(recipients);
    if (!brands)
        *recipients->limits |= LIMIT_MEMORY;
    return brands ? brands : recipients->engine->brands;
}

void recipients_free(struct recipients *recipients)
{
    table_free(&recipients->by_key);
    brands_free(recipients->shared);
}
