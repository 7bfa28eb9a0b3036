/* Finds the clients whose mail is checked though it should be skipped, and the reverse. */
#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/listeners.h"
#include "cli/doctor/milter_list.h"
#include "cli/doctor/strings.h"

/* Postfix presents mail from the sendmail command as coming from one of these. */
#define SENDMAIL_COMMAND_CLIENTS "127.0.0.1 ::1"

static const struct ip_address loopback = {AF_INET, {127, 0, 0, 1}};

static bool is_skipped(const struct settings *settings, const struct ip_address *client)
{
    return settings_trust(settings, client) || settings_is_internal(settings, client);
}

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

/* A content filter hands mail back through sendmail if it is a pipe, and else over loopback. */
static bool takes_mail_back(const struct postfix *postfix, const struct service *service,
                            const char *filter)
{
    if (!postfix_transport(postfix, filter, "pipe"))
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

void examine_clients(const struct site *site)
{
    examine_proxy_client(site);
    examine_own_mail(site);
    for (const struct service *service = site->postfix.services; service; service = service->next)
        if (takes_incoming_mail(&site->postfix, service))
            examine_content_filter(site, service_parameter(service, "content_filter"));
}
