/* Finds the faults in Postfix's lists of milters. */
#include <pwd.h>
#include <strings.h>
#include <sys/stat.h>

#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/listeners.h"
#include "cli/doctor/milter_list.h"
#include "cli/doctor/strings.h"

/* This address is reserved for examples, so only a rule for all clients matches it. */
#define ANY_CLIENT "203.0.113.1"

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

void report_outside_chroot(const struct site *site)
{
    const struct service *main_cf = &site->postfix.main;
    const char *queue = service_parameter(main_cf, "queue_directory");
    finding(FAULT, "The socket %s is outside Postfix's chroot, %s.", site->settings->socket.name,
            queue);
    /* Once the socket has moved, an entry for the old one could not be told from another milter. */
    remedy_setup(&site->postfix, "--undo");
    remedy("install -d -o %s -g \"$(id -gn %s)\" -m 2750 %s",
           shell_word(user_of_daemon(site->settings)),
           shell_word(service_parameter(main_cf, "mail_owner")),
           shell_word(string_printf("%s/" SOCKET_FOLDER_IN_QUEUE, queue)));
    remedy_setting(site->settings, "socket", string_printf("unix:%s/" SOCKET_IN_QUEUE, queue));
    remedy_setup(&site->postfix, "--apply");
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
            "unchecked, give the filter's entry default_action=accept.",
            fate, service_source(service, milter_parameter_of(service)), action);
    if (strstr(milter_entry_for_us(site), "default_action=accept"))
        remedy_setup(&site->postfix, "--apply");
}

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
        remedy_setup(&site->postfix, "--apply");
    }
    if (list.count > 1) {
        finding(FAULT, "%s attaches the filter %s.", source,
                list.count == 2 ? "twice" : string_printf("%zu times", list.count));
        remedy_setup(&site->postfix, "--apply");
    }
    if (list.earlier_scorer) {
        finding(FAULT, "%s has the filter after the scorer %s, whose rules cannot see our headers.",
                source, list.earlier_scorer);
        remedy_setup(&site->postfix, "--apply");
    }
    if (!list.unreachable && list.count == 1 && !list.earlier_scorer)
        finding(SOUND, "%s attaches the filter.", source);
    examine_default_action(site, service, list.default_action);
}

/* Other milters that were switched off for this listener stay off. */
static void remedy_listener(const struct site *site, const struct service *listener)
{
    if (!milter_parameter_of(listener)) {
        const char *others = "";
        struct span rest = span_of(service_parameter(listener, "receive_override_options"));
        for (const char *item; (item = next_item(&rest));)
            others = has_item(item, "no_milters") ? others : string_join(others, ",", item);
        remedy_override(&site->postfix, listener, "receive_override_options", others);
        remedy_override(&site->postfix, listener, "smtpd_milters", "");
    }
    remedy_setup(&site->postfix, "--apply");
}

/* The filter can see proxied mail only on the listener to which the proxy hands it back. */
static void examine_proxied_listener(const struct site *site, const struct service *listener)
{
    const struct postfix *postfix = &site->postfix;
    const struct service *back = listener_behind_proxy(postfix);
    if (back && calls_filter(site, back))
        return;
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
