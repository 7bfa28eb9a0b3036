/* Finds out whose mail is checked, and whose X-For-Sale headers are kept as the mail comes in. */
#include <unistd.h>

#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/listeners.h"
#include "cli/doctor/milter_list.h"
#include "cli/doctor/strings.h"
#include "settings/keys.h"

/* Postfix presents mail from the sendmail command as coming from one of these. */
#define SENDMAIL_COMMAND_CLIENTS "127.0.0.1 ::1"

static const struct ip_address loopback = {AF_INET, {127, 0, 0, 1}};

static bool is_skipped(const struct settings *settings, const struct ip_address *client)
{
    return settings_trust(settings, client) || settings_is_internal(settings, client);
}

const char *checked_own_networks(const struct site *site)
{
    const char *checked = "", *own = "";
    struct span rest = span_of(service_parameter(&site->postfix.main, "mynetworks"));
    /* A network that follows an exception is not wholly the site's own. */
    for (const char *item; (item = next_item(&rest)) && *item != '!';)
        own = string_join(own, " ", item);
    const struct service *pickup = postfix_service(&site->postfix, "pickup/unix");
    if (pickup && calls_filter(site, pickup) && !strstr(own, "127.0.0."))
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
        struct span present =
            buffer_span(&setting_named(site->settings, "internal_networks")->text);
        remedy_setting(site->settings, "internal_networks",
                       string_join(string_of(span_trim(present)), " ", checked));
        remedy(RELOAD_FILTER);
    }
    if (!site->settings->skip_authenticated) {
        finding(ADVICE, "Outgoing mail from users who log in is looked up and marked.");
        remedy_setting(site->settings, "skip_authenticated", "yes");
        remedy(RELOAD_FILTER);
    }
}

/* Returns what the header_checks in that parameter do to our headers in mail from the service. */
static enum header_fate fate_at(const struct postfix *postfix, const struct service *service,
                                const char *parameter)
{
    const struct service *cleanup = cleanup_of(postfix, service);
    return cleanup && !turns_off(service, "no_header_body_checks")
               ? header_fate(postfix, service_parameter(cleanup, parameter))
               : HEADERS_KEPT;
}

static void examine_way_back(const struct site *site, const struct service *service)
{
    bool is_checked = calls_filter(site, service) && !settings_trust(site->settings, &loopback);
    bool is_lost = fate_at(&site->postfix, service, "header_checks") != HEADERS_KEPT ||
                   (is_checked && settings_is_internal(site->settings, &loopback));
    if (!is_lost && !is_checked)
        return;
    finding(is_lost ? FAULT : ADVICE, "Mail that the content filter hands back through %s %s.",
            service->id, is_lost ? "loses our headers there" : "is checked twice");
    remedy_setup(&site->postfix, "--apply");
}

static void examine_way_in(const struct site *site, const struct service *listener)
{
    const struct postfix *postfix = &site->postfix;
    enum header_fate fate = fate_at(postfix, listener, "header_checks");
    if (turns_off(listener, "no_header_body_checks")) {
        finding(ADVICE,
                "While the filter is down, forged headers pass: %s has no_header_body_checks.",
                service_source(listener, "receive_override_options"));
        return;
    }
    if (fate_at(postfix, listener, "nested_header_checks") != HEADERS_KEPT ||
        fate_at(postfix, listener, "mime_header_checks") != HEADERS_KEPT) {
        finding(FAULT, "Postfix's header checks change attached messages that have our headers.");
    } else if (fate == HEADERS_DROPPED && site->settings->trusted_networks.first) {
        finding(FAULT, "header_checks take our headers off mail from trusted_networks.");
    } else if (fate == HEADERS_KEPT) {
        finding(ADVICE, "While the filter is down, forged headers reach your rules.");
    } else {
        finding(SOUND, "Forged headers reach no rule, even while the filter is down.");
        return;
    }
    remedy_setup(postfix, "--apply");
}

/* Behind a proxy filter the client of all incoming mail is the proxy, on loopback. */
static void examine_proxy_client(const struct site *site)
{
    if (!uses_proxy_filter(&site->postfix) || !is_skipped(site->settings, &loopback))
        return;
    const char *key =
        settings_trust(site->settings, &loopback) ? "trusted_networks" : "internal_networks";
    const char *others = "";
    struct span rest = buffer_span(&setting_named(site->settings, key)->text);
    for (const char *item; (item = next_item(&rest));) {
        struct ip_network network;
        if (!ip_network_parse(span_of(item), &network) || !ip_address_is_loopback(&network.address))
            others = string_join(others, " ", item);
    }
    finding(
        FAULT,
        "No mail is checked: behind smtpd_proxy_filter it all comes from loopback, which is in %s.",
        key);
    remedy_setting(site->settings, key, others);
    remedy(RELOAD_FILTER);
}

static void examine_tables(const struct postfix *postfix, const struct service *service)
{
    static const char *const lists[] = {"header_checks", "mime_header_checks",
                                        "nested_header_checks", "smtp_header_checks"};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        struct span rest = span_of(service_parameter(service, lists[i]));
        for (const char *table; (table = next_item(&rest));) {
            struct span path = span_of(table);
            if (span_take(&path, "regexp:") && strstr(table, "/forsale_") &&
                access(path.ptr, F_OK)) {
                finding(FAULT, "Postfix defers mail, since its table %s is missing.", path.ptr);
                remedy_setup(postfix, "--apply");
            }
        }
    }
}

void examine_clients(const struct site *site)
{
    examine_proxy_client(site);
    examine_own_mail(site);
    for (const struct service *service = site->postfix.services; service; service = service->next) {
        examine_tables(&site->postfix, service);
        if (takes_mail_back(&site->postfix, service))
            examine_way_back(site, service);
        else if (queues_incoming_mail(&site->postfix, service))
            examine_way_in(site, service);
    }
}
