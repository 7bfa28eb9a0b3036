/* Finds the routes on which our headers reach outsiders, or are lost on the way to a mailbox. */
#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/routes.h"
#include "cli/doctor/strings.h"

/* Longer mending belongs in the table itself, and not in main.cf. */
enum { MAX_INLINE_BYTES = 1000 };

static bool drops_our_headers(const struct postfix *postfix, const struct service *client)
{
    return header_fate(postfix, service_parameter(client, "smtp_header_checks")) != HEADERS_KEPT;
}

static const char *describe(const struct route *route)
{
    const char *source = service_source(route->owner, route->parameter);
    return route->key ? string_printf("%s has %s for %s", source, route->value, route->key)
                      : string_printf("%s is %s", source, route->value);
}

/* Postfix has the transport "relay" for the site's own servers. It must leave our headers on. */
static void remedy_inbound_routes(const struct postfix *postfix, struct routes routes,
                                  const struct service *client)
{
    const struct service *relay = postfix_transport(postfix, "relay", "smtp");
    const struct route *by_hand = NULL;
    struct buffer entries = {0};
    for (const struct route *route = routes.first; route; route = route->next) {
        if (!route->is_inbound || route->client != client || client == relay)
            continue;
        const char *mended = string_printf("relay%s", route->value + strcspn(route->value, ":"));
        if (!route->key)
            remedy_parameter(postfix, route->owner, route->parameter, mended);
        else if (!route->is_by_pattern && entries.len < MAX_INLINE_BYTES &&
                 strcmp(route->parameter, "transport_maps") == 0)
            buffer_printf(&entries, "{%s=%s}, ", route->key, mended);
        else if (!by_hand)
            by_hand = route;
    }
    if (by_hand)
        remedy("# %s. Write relay: there, and for any other server of yours.", describe(by_hand));
    if (entries.len)
        remedy_parameter(
            postfix, &postfix->main, "transport_maps",
            string_printf("inline:{ %s}, %s", string_from_buffer(&entries),
                          postfix_unexpanded(postfix, &postfix->main, "transport_maps")));
    if (relay && drops_our_headers(postfix, relay)) {
        const char *others = "";
        struct span rest = span_of(service_parameter(relay, "smtp_header_checks"));
        for (const char *table; (table = next_item(&rest));)
            if (header_fate(postfix, table) == HEADERS_KEPT)
                others = string_join(others, ", ", table);
        remedy_override(postfix, relay, "smtp_header_checks", others);
    }
    remedy_reload(postfix);
}

static void examine_client(const struct postfix *postfix, struct routes routes,
                           const struct service *client)
{
    const struct route *inbound = NULL, *outbound = NULL;
    for (const struct route *route = routes.first; route; route = route->next) {
        const struct route **first = route->is_inbound ? &inbound : &outbound;
        if (route->client == client && !*first)
            *first = route;
    }
    if (!inbound && !outbound)
        return;
    bool drops = drops_our_headers(postfix, client);
    if (drops && inbound) {
        finding(FAULT, "%s, whose smtp_header_checks take our headers off your own mail.",
                describe(inbound));
        remedy_inbound_routes(postfix, routes, client);
    } else if (drops) {
        finding(SOUND, "Our headers are taken off mail that leaves through %s.", client->id);
    } else if (outbound && inbound) {
        finding(ADVICE,
                "Forwarded mail carries our headers to outsiders, since %s. They cannot be taken "
                "off while your own mail uses %s too: %s.",
                describe(outbound), client->id, describe(inbound));
        if (client != postfix_transport(postfix, "relay", "smtp")) {
            remedy_inbound_routes(postfix, routes, client);
            remedy_setup(postfix, "--apply");
        }
    } else if (outbound) {
        finding(ADVICE, "Forwarded mail carries our headers to outsiders, since %s.",
                describe(outbound));
        remedy_setup(postfix, "--apply");
    }
}

void examine_routes(const struct postfix *postfix)
{
    struct routes routes = routes_find(postfix);
    for (const struct service *client = postfix->services; client; client = client->next)
        examine_client(postfix, routes, client);
    if (*routes.unchecked)
        finding(ADVICE,
                "The routes of these were not checked: %s. See that your own "
                "servers are reached through relay:, and outsiders through smtp:.",
                routes.unchecked);
}
