/* Finds the routes on which our headers reach outsiders, or are lost on the way to a mailbox. */
#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/listeners.h"
#include "cli/doctor/strings.h"
#include "output/headers.h"

/* The name of the file that takes our headers off, and of the parameter that lists it. */
#define OUTGOING_CHECKS "forsale_outgoing_checks"

static const struct service *smtp_client_of(const struct postfix *postfix, const char *route)
{
    return postfix_transport(postfix, route, "smtp");
}

static bool drops_our_headers(const struct postfix *postfix, const char *tables)
{
    struct span action = span_of(postfix_look_up(postfix, tables, STATUS_HEADER ": yes"));
    return span_starts_nocase(action, "IGNORE") || span_starts_nocase(action, "STRIP");
}

static bool route_drops_our_headers(const struct postfix *postfix, const char *route)
{
    const struct service *client = smtp_client_of(postfix, route);
    return client && drops_our_headers(postfix, service_parameter(client, "smtp_header_checks"));
}

static void examine_outgoing_route(const struct postfix *postfix)
{
    const char *route = service_parameter(&postfix->main, "default_transport");
    const struct service *client = smtp_client_of(postfix, route);
    if (!client)
        return;
    if (route_drops_our_headers(postfix, route)) {
        finding(SOUND, "Our headers are taken off outgoing mail.");
        return;
    }
    const char *file =
        string_printf("%s/" OUTGOING_CHECKS, service_parameter(client, "config_directory"));
    const char *others = service_parameter(client, "smtp_header_checks");
    finding(ADVICE, "Forwarded mail carries our headers to outsiders, through %s.", client->id);
    remedy("echo '/^" LISTING_HEADER "/ IGNORE' > %s", shell_word(file));
    remedy_parameter(postfix, &postfix->main, OUTGOING_CHECKS,
                     string_join(string_printf("regexp:%s", file), ", ", others));
    remedy_override(postfix, client, "smtp_header_checks", "$" OUTGOING_CHECKS);
    remedy_reload(postfix);
}

/* Postfix has the transport "relay" for the site's own servers. It must leave our headers on. */
static void remedy_relay_transport(const struct postfix *postfix)
{
    const struct service *relay = smtp_client_of(postfix, "relay");
    if (relay && route_drops_our_headers(postfix, "relay")) {
        const char *others = "";
        struct span rest = span_of(service_parameter(relay, "smtp_header_checks"));
        for (const char *table; (table = next_item(&rest));)
            if (!drops_our_headers(postfix, table))
                others = string_join(others, ", ", table);
        remedy_override(postfix, relay, "smtp_header_checks", others);
    }
    remedy_reload(postfix);
}

static const char *through_relay(const char *route)
{
    return string_printf("relay%s", route + strcspn(route, ":"));
}

static void examine_inner_route(const struct postfix *postfix, const struct service *service,
                                const char *parameter)
{
    const char *route = service_parameter(service, parameter);
    if (!route_drops_our_headers(postfix, route))
        return;
    finding(FAULT, "%s is %s, whose smtp_header_checks take our headers off your own mail.",
            service_source(service, parameter), route);
    if (strcmp(route, through_relay(route)) != 0)
        remedy_parameter(postfix, service, parameter, through_relay(route));
    remedy_relay_transport(postfix);
}

/* The key of a transport table is a domain, a .domain or an address. */
static bool is_own_destination(const struct postfix *postfix, const char *key)
{
    static const char *const lists[] = {"relay_domains", "virtual_mailbox_domains",
                                        "mydestination"};
    const char *at = strrchr(key, '@'), *domain = at ? at + 1 : key + (*key == '.');
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        struct span rest = span_of(service_parameter(&postfix->main, lists[i]));
        for (const char *item; (item = next_item(&rest));)
            if (strchr(item, ':') ? postfix_look_up(postfix, item, domain) != NULL
                                  : span_is_nocase(span_of(item), domain))
                return true;
    }
    return false;
}

/* Returns the entries that would send the table's own destinations through "relay". */
static const char *mended_transports(const struct postfix *postfix, const char *table)
{
    const char *mended = "", *all = service_parameter(&postfix->main, "transport_maps");
    const char *previous = "";
    bool drops = false;
    for (struct span rest = span_of(postfix_list_table(postfix, table)); rest.len;) {
        struct span line = span_cut(&rest, '\n');
        const char *key = string_of(span_cut(&line, '\t')), *route = string_of(span_trim(line));
        /* Neighbouring entries mostly share a transport, and each question costs a process. */
        if (smtp_client_of(postfix, route) != smtp_client_of(postfix, previous))
            drops = route_drops_our_headers(postfix, route);
        previous = route;
        if (drops && is_own_destination(postfix, key) &&
            span_is(span_of(postfix_look_up(postfix, all, key)), route))
            mended = string_join(mended, ", ", string_printf("%s=%s", key, through_relay(route)));
    }
    return mended;
}

static void examine_transport_maps(const struct postfix *postfix)
{
    const char *mended = "";
    struct span rest = span_of(service_parameter(&postfix->main, "transport_maps"));
    for (const char *table; (table = next_item(&rest));)
        mended = string_join(mended, ", ", mended_transports(postfix, table));
    if (!*mended)
        return;
    finding(FAULT,
            "transport_maps sends your own domains through a transport whose smtp_header_checks "
            "take our headers off. Write relay: in the table, or put these entries before it.");
    remedy_parameter(postfix, &postfix->main, "transport_maps",
                     string_printf("inline:{ %s }, %s", mended,
                                   postfix_unexpanded(postfix, &postfix->main, "transport_maps")));
    remedy_relay_transport(postfix);
}

void examine_routes(const struct postfix *postfix)
{
    static const char *const inner_routes[] = {"virtual_transport", "local_transport",
                                               "mailbox_transport"};
    examine_outgoing_route(postfix);
    for (size_t i = 0; i < COUNT_OF(inner_routes); i++)
        examine_inner_route(postfix, &postfix->main, inner_routes[i]);
    if (*service_parameter(&postfix->main, "relay_domains"))
        examine_inner_route(postfix, &postfix->main, "relay_transport");
    examine_transport_maps(postfix);
    for (const struct service *service = postfix->services; service; service = service->next)
        if (takes_incoming_mail(postfix, service))
            examine_inner_route(postfix, service, "content_filter");
}
