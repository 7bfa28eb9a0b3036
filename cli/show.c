/* Shows listings and faults to people. */
#include <stdio.h>

#include "check/result.h"
#include "cli/cli.h"
#include "pitch/reasons.h"

/* In the order of enum flag. */
static const char *const flag_meanings[] = {
    "the message also points to this listing's contact",
    "the message names three or more listed domains",
    "a link to it shows another domain as its text",
    "the price is so low that it may be bait",
    "a contact URI was withheld as unsafe",
    "a record breaks the grammar",
    "the records belong to another domain, through an alias (RFC 10023, 3.1)",
    "the name imitates a protected domain",
    "this is one of your protected domains",
    "the message offers this domain to its reader",
    "the name resembles a recipient's domain",
    "a contact imitates a protected domain",
};
_Static_assert(COUNT_OF(flag_meanings) == FLAG_COUNT, "each flag needs its meaning");

void cli_print_detail(const char *indent, const char *label, const char *format, ...)
{
    printf("%s%-9s", indent, label);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
}

void cli_print_faults(unsigned faults, unsigned errors, const char *indent)
{
    for (enum fault fault = FAULT_NONE; fault < FAULT_COUNT; fault++) {
        const struct fault_description *description = &fault_descriptions[fault];
        if (faults & 1U << fault)
            cli_print_detail(indent,
                             description->flag || errors & 1U << fault ? "fault" : "warning",
                             "%s (RFC 10023, section %s)", description->text, description->section);
    }
}

static void print_offer(const struct offer *offer, const char *indent)
{
    for (size_t i = 0; i < offer->price_count; i++)
        cli_print_detail(indent, "price", "%s %s (" PRICE_NOTE ")", offer->prices[i].currency,
                         offer->prices[i].amount);
    for (size_t i = 0; i < offer->uris.count; i++)
        cli_print_detail(indent, "contact", "%s", offer->uris.items[i]);
    for (size_t i = 0; i < offer->notes.count; i++)
        cli_print_detail(indent, "text", "%s", offer->notes.items[i]);
    for (size_t i = 0; i < offer->codes.count; i++)
        cli_print_detail(indent, "code", "%s", offer->codes.items[i]);
}

void cli_print_listing(const struct listing *listing, const char *indent)
{
    print_offer(&listing->offer, indent);
    if (listing->brand)
        cli_print_detail(indent, "imitates", "%s (%s)", listing->brand, listing->lookalike);
    if (listing->alias)
        cli_print_detail(indent, "alias", "%s", listing->alias);
    if (listing->dkim)
        cli_print_detail(indent, "DKIM", "%s", listing->dkim);
    if (listing->dnssec)
        cli_print_detail(indent, "DNSSEC", "validated by the resolver");
    for (unsigned i = 0; i < FLAG_COUNT; i++)
        if (listing->flags & 1U << i)
            cli_print_detail(indent, "flag", "%s: %s", flag_names[i], flag_meanings[i]);
    for (unsigned i = 0; i < REASON_COUNT; i++)
        if (listing->reasons & 1U << i)
            cli_print_detail(indent, "because", "%s", reason_sentence(1U << i));
    for (size_t i = 0; i < listing->offer.problem_count; i++) {
        cli_print_detail(indent, "record", "\"%s\"", listing->offer.problems[i].record);
        cli_print_faults(listing->offer.problems[i].faults, 0, indent);
    }
}
