/* Finds the routes on which our headers reach outsiders, or are lost on the way to a mailbox. */
#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/listeners.h"
#include "cli/doctor/milter_list.h"
#include "cli/doctor/words.h"
#include "output/headers.h"

/* Postfix presents mail from the sendmail command as coming from one of these. */
#define SENDMAIL_COMMAND_CLIENTS "127.0.0.1 ::1"

/* The name of the file that takes our headers off, and of the parameter that lists it. */
#define OUTGOING_CHECKS "forsale_outgoing_checks"

static bool is_skipped(const struct settings *settings, const struct ip_address *client)
{
    return settings_trust(settings, client) || settings_is_internal(settings, client);
}

static const struct ip_address loopback = {AF_INET, {127, 0, 0, 1}};

/* Returns the value of a setting as the admin wrote it. */
static const char *setting_text(const struct settings *settings, const char *key)
{
    struct buffer all = {0};
    settings_print(settings, &all);
    return value_in(string_from_buffer(&all), key);
}

/* Returns the networks from which Postfix lets mail out, and whose mail the filter still checks. */
static const char *checked_own_networks(const struct site *site)
{
    const char *checked = "", *own = "";
    struct span rest = span_of(service_parameter(&site->postfix.main, "mynetworks"));
    /* A network that follows an exception is not wholly the site's own. */
    for (const char *item; (item = next_item(&rest)) && *item != '!';)
        own = string_join(own, " ", item);
    const struct service *cleanup = postfix_service(&site->postfix, "cleanup/unix");
    if (cleanup && milter_list_read(site, cleanup).count && !strstr(own, "127.0.0."))
        own = string_join(own, " ", SENDMAIL_COMMAND_CLIENTS);
    rest = span_of(own);
    for (const char *item; (item = next_item(&rest));) {
        struct ip_network network;
        /* Behind a proxy filter, all incoming mail comes from loopback. */
        if (ip_network_parse(span_of(item), &network) &&
            !is_skipped(site->settings, &network.address) &&
            !(ip_address_is_loopback(&network.address) && uses_proxy_filter(&site->postfix)))
            checked = string_join(checked, " ", item);
    }
    return checked;
}

static void examine_own_mail(const struct site *site)
{
    const char *checked = checked_own_networks(site);
    if (*checked) {
        finding(ADVICE, "Outgoing mail from %s is looked up and marked with our headers.", checked);
        remedy_setting(
            "internal_networks",
            string_join(setting_text(site->settings, "internal_networks"), " ", checked));
        remedy(RELOAD_FILTER);
    }
    if (!site->settings->skip_authenticated) {
        finding(ADVICE, "Outgoing mail from users who log in is looked up and marked.");
        remedy_setting("skip_authenticated", "yes");
        remedy(RELOAD_FILTER);
    }
}

/* A route is TRANSPORT or TRANSPORT:NEXTHOP. Returns its service, if that runs the program. */
static const struct service *transport_of(const struct postfix *postfix, const char *route,
                                          const char *program)
{
    const struct service *service =
        postfix_service(postfix, string_printf("%.*s/unix", (int)strcspn(route, ":"), route));
    return service && strcmp(service->program, program) == 0 ? service : NULL;
}

static const struct service *smtp_client_of(const struct postfix *postfix, const char *route)
{
    return transport_of(postfix, route, "smtp");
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

/* A content filter hands mail back through sendmail if it is a pipe, and else over loopback. */
static bool takes_mail_back(const struct postfix *postfix, const struct service *service,
                            const char *filter)
{
    if (!transport_of(postfix, filter, "pipe"))
        return takes_filtered_mail(postfix, service);
    const struct service *pickup = postfix_service(postfix, "pickup/unix");
    return strcmp(service->id, "cleanup/unix") == 0 &&
           !(pickup &&
             has_item(service_parameter(pickup, "receive_override_options"), "no_milters"));
}

static void examine_content_filter(const struct site *site, const char *filter)
{
    const struct postfix *postfix = &site->postfix;
    if (!*filter || settings_trust(site->settings, &loopback))
        return;
    bool is_internal = settings_is_internal(site->settings, &loopback);
    for (const struct service *service = postfix->services; service; service = service->next) {
        if (!takes_mail_back(postfix, service, filter) || !milter_list_read(site, service).count)
            continue;
        finding(
            is_internal ? FAULT : ADVICE,
            "Mail that the content filter hands back passes the filter again, through %s, and %s.",
            service->id, is_internal ? "loses our headers as internal mail" : "is checked twice");
        remedy_override(postfix, service, milter_parameter_of(service),
                        milter_list_mended(site, service, DETACH));
        remedy_reload(postfix);
    }
}

/* Behind a proxy filter the client of all incoming mail is the proxy, on loopback. */
static void examine_proxy_client(const struct site *site)
{
    if (!uses_proxy_filter(&site->postfix) || !is_skipped(site->settings, &loopback))
        return;
    const char *key =
        settings_trust(site->settings, &loopback) ? "trusted_networks" : "internal_networks";
    const char *others = "";
    struct span rest = span_of(setting_text(site->settings, key));
    for (const char *item; (item = next_item(&rest));) {
        struct ip_network network;
        if (!ip_network_parse(span_of(item), &network) || !ip_address_is_loopback(&network.address))
            others = string_join(others, " ", item);
    }
    finding(
        FAULT,
        "No mail is checked: behind smtpd_proxy_filter it all comes from loopback, which is in %s.",
        key);
    remedy_setting(key, others);
    remedy(RELOAD_FILTER);
}

void examine_routes(const struct site *site)
{
    static const char *const inner_routes[] = {"virtual_transport", "local_transport",
                                               "mailbox_transport"};
    const struct postfix *postfix = &site->postfix;
    examine_proxy_client(site);
    examine_own_mail(site);
    examine_outgoing_route(postfix);
    for (size_t i = 0; i < COUNT_OF(inner_routes); i++)
        examine_inner_route(postfix, &postfix->main, inner_routes[i]);
    if (*service_parameter(&postfix->main, "relay_domains"))
        examine_inner_route(postfix, &postfix->main, "relay_transport");
    examine_transport_maps(postfix);
    for (const struct service *service = postfix->services; service; service = service->next) {
        if (takes_incoming_mail(postfix, service)) {
            examine_inner_route(postfix, service, "content_filter");
            examine_content_filter(site, service_parameter(service, "content_filter"));
        }
    }
}
