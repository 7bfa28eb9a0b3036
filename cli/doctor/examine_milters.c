/* Finds the faults in Postfix's lists of milters. */
#include <pwd.h>
#include <strings.h>
#include <sys/stat.h>

#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/listeners.h"
#include "cli/doctor/milter_list.h"
#include "cli/doctor/strings.h"

#define SMTPD_MILTERS "$smtpd_milters"

/* This address is reserved for examples, so only a rule for all clients matches it. */
#define ANY_CLIENT "203.0.113.1"

static void remedy_list(const struct site *site, const struct service *service,
                        enum list_change change)
{
    const struct postfix *postfix = &site->postfix;
    const char *parameter = milter_parameter_of(service);
    const char *list = postfix_with_variables(postfix, service, parameter,
                                              milter_list_mended(site, service, change));
    /* A list that refers to $smtpd_milters keeps doing so, if both need the same remedy. */
    const struct service listener = {
        .program = "smtpd", .is_chrooted = service->is_chrooted, .parameters = service->parameters};
    if (!is_listener(service) &&
        has_item(postfix_unexpanded(postfix, service, parameter), SMTPD_MILTERS) &&
        strcmp(milter_list_mended(site, service, ATTACH_AND_ACCEPT_WHEN_DOWN),
               milter_list_mended(site, &listener, ATTACH_AND_ACCEPT_WHEN_DOWN)) == 0)
        list = SMTPD_MILTERS;
    remedy_parameter(postfix, service, parameter, list);
    remedy_reload(postfix);
}

/* Without the `user` setting, a service manager chose the user. The socket's owner shows who. */
static const char *user_of_daemon(const struct settings *settings)
{
    struct stat socket;
    if (*settings->user)
        return settings->user;
    const struct passwd *owner =
        stat(settings->socket.name, &socket) == 0 ? getpwuid(socket.st_uid) : NULL;
    return owner ? owner->pw_name : "forsale-milter";
}

static void report_outside_chroot(const struct site *site)
{
    const struct service *main_cf = &site->postfix.main;
    const char *queue = service_parameter(main_cf, "queue_directory");
    finding(FAULT, "The socket %s is outside Postfix's chroot, %s.", site->settings->socket.name,
            queue);
    remedy("install -d -o %s -g \"$(id -gn %s)\" -m 2750 %s",
           shell_word(user_of_daemon(site->settings)),
           shell_word(service_parameter(main_cf, "mail_owner")),
           shell_word(string_printf("%s/" SOCKET_FOLDER_IN_QUEUE, queue)));
    remedy_setting("socket", string_printf("unix:%s/" SOCKET_IN_QUEUE, queue));
    remedy(RESTART_FILTER);
}

static void examine_default_action(const struct site *site, const struct service *service,
                                   const char *action)
{
    if (strcasecmp(action, "accept") == 0) {
        finding(SOUND, "While the filter is down, mail passes unchecked.");
        return;
    }
    const char *fate = strcasecmp(action, "reject") == 0       ? "is rejected"
                       : strcasecmp(action, "quarantine") == 0 ? "is put on hold"
                                                               : "is deferred";
    finding(ADVICE,
            "While the filter is down, mail %s: its default action in %s is %s. To let mail pass "
            "unchecked, without a change for other milters:",
            fate, service_source(service, milter_parameter_of(service)), action);
    remedy_list(site, service, ATTACH_AND_ACCEPT_WHEN_DOWN);
}

/* Every remedy gives the whole list as it should be, so they can be run in any order. */
static void examine_list(const struct site *site, const struct service *service)
{
    struct milter_list list = milter_list_read(site, service);
    if (list.count == 0)
        return;
    const char *source = service_source(service, milter_parameter_of(service));
    if (list.unreachable) {
        finding(FAULT, "%s names %s, which%s does not lead to the filter's socket, %s.", source,
                list.unreachable, service->is_chrooted ? " inside the chroot" : "",
                site->settings->socket.text);
        remedy_list(site, service, ATTACH_ONCE);
    }
    if (list.count > 1) {
        finding(FAULT, "%s attaches the filter %s.", source,
                list.count == 2 ? "twice" : string_printf("%zu times", list.count));
        remedy_list(site, service, ATTACH_ONCE);
    }
    if (list.earlier_scorer) {
        finding(FAULT, "%s has the filter after the scorer %s, whose rules cannot see our headers.",
                source, list.earlier_scorer);
        remedy_list(site, service, ATTACH_ONCE);
    }
    if (!list.unreachable && list.count == 1 && !list.earlier_scorer)
        finding(SOUND, "%s attaches the filter.", source);
    examine_default_action(site, service, list.default_action);
}

static const char *without_item(const char *list, const char *unwanted)
{
    const char *others = "";
    struct span rest = span_of(list);
    for (const char *item; (item = next_item(&rest));)
        if (!span_is_nocase(span_of(item), unwanted))
            others = string_join(others, ", ", item);
    return others;
}

/* Other milters that were switched off for this listener stay off. */
static void remedy_listener(const struct site *site, const struct service *listener)
{
    const struct postfix *postfix = &site->postfix;
    if (milter_parameter_of(listener)) {
        remedy_list(site, listener, ATTACH_ONCE);
        return;
    }
    const char *options = service_parameter(listener, "receive_override_options");
    remedy_override(postfix, listener, "receive_override_options",
                    without_item(options, "no_milters"));
    remedy_override(postfix, listener, "smtpd_milters", milter_entry_for_us(site));
    remedy_reload(postfix);
}

/* The filter can see proxied mail only on the listener to which the proxy hands it back. */
static void examine_proxied_listener(const struct site *site, const struct service *listener)
{
    const struct postfix *postfix = &site->postfix;
    const struct service *back = NULL;
    for (const struct service *service = postfix->services; service; service = service->next) {
        if (!takes_filtered_mail(postfix, service))
            continue;
        if (milter_list_read(site, service).count)
            return;
        back = back ? back : service;
    }
    const char *cause = string_printf("%s hides the header and body from the milters of %s.",
                                      service_source(listener, "smtpd_proxy_filter"), listener->id);
    if (back) {
        finding(FAULT, "%s Attach the filter to %s, where the mail comes back.", cause, back->id);
        remedy_listener(site, back);
        return;
    }
    finding(FAULT,
            "%s No listener here takes the mail back. Attach the filter where the "
            "proxy delivers it, or run the proxy after the queue.",
            cause);
    struct span proxy = span_of(service_parameter(listener, "smtpd_proxy_filter")), host;
    uint16_t port = 0;
    span_take(&proxy, "inet:");
    if (span_starts(proxy, "unix:") || !split_host_and_port(proxy, &host, &port) || !port)
        return;
    remedy_override(postfix, listener, "smtpd_proxy_filter", "");
    remedy_override(postfix, listener, "content_filter",
                    string_printf("relay:[%s]:%u", host.len ? string_of(host) : "127.0.0.1", port));
    remedy_reload(postfix);
}

/* A list that smtpd_milter_maps has for a client takes the place of smtpd_milters. */
static void examine_mapped_list(const struct site *site, const struct service *listener,
                                const char *list)
{
    const char *source = service_source(listener, "smtpd_milter_maps");
    if (milter_list_names_us(site, list)) {
        finding(SOUND, "%s attaches the filter.", source);
        return;
    }
    finding(FAULT,
            "The filter is not attached: %s gives strangers the list \"%s\". Put %s at its start "
            "in the table, or do without the table.",
            source, list, milter_entry_for_us(site));
    remedy_parameter(&site->postfix, listener, "smtpd_milter_maps", "");
    remedy_reload(&site->postfix);
}

static void examine_incoming_listener(const struct site *site, const struct service *listener)
{
    const char *mapped_list = postfix_look_up(
        &site->postfix, service_parameter(listener, "smtpd_milter_maps"), ANY_CLIENT);
    if (*service_parameter(listener, "smtpd_proxy_filter")) {
        examine_proxied_listener(site, listener);
    } else if (!milter_parameter_of(listener)) {
        finding(FAULT, "The filter is not attached to %s, because %s has no_milters.", listener->id,
                service_source(listener, "receive_override_options"));
        remedy_listener(site, listener);
    } else if (mapped_list) {
        examine_mapped_list(site, listener, mapped_list);
    } else if (milter_list_read(site, listener).count == 0) {
        finding(FAULT, "The filter is not attached: %s does not name its socket.",
                service_source(listener, "smtpd_milters"));
        remedy_listener(site, listener);
    }
}

void examine_milters(const struct site *site)
{
    if (socket_is_outside_chroot(site))
        report_outside_chroot(site);
    bool takes_mail = false;
    for (const struct service *service = site->postfix.services; service; service = service->next) {
        examine_list(site, service);
        if (takes_incoming_mail(&site->postfix, service)) {
            takes_mail = true;
            examine_incoming_listener(site, service);
        }
    }
    if (!takes_mail)
        finding(ADVICE, "master.cf has no SMTP listener for incoming mail.");
}
