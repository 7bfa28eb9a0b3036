/* Finds the routes on which our headers reach outsiders, or are lost on the way to a mailbox. */
#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/routes.h"
#include "cli/doctor/strings.h"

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
static void remedy_inbound_route(const struct postfix *postfix, const struct route *route)
{
    if (span_is(span_of(route->client->id), "relay/unix"))
        remedy("# Any table of yours that drops them belongs on the transports to outsiders only.");
    else if (route->key)
        remedy("# Write relay: in that table, for each server of yours, and run postmap on it.");
    else
        remedy_parameter(postfix, route->owner, route->parameter,
                         string_printf("relay%s", route->value + strcspn(route->value, ":")));
    remedy_setup(postfix, "--apply");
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
        remedy_inbound_route(postfix, inbound);
    } else if (drops) {
        finding(SOUND, "Our headers are taken off mail that leaves through %s.", client->id);
    } else if (outbound && inbound) {
        finding(ADVICE,
                "Forwarded mail carries our headers to outsiders, since %s. They cannot be taken "
                "off while your own mail uses %s too: %s.",
                describe(outbound), client->id, describe(inbound));
        if (!span_is(span_of(client->id), "relay/unix"))
            remedy_inbound_route(postfix, inbound);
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
