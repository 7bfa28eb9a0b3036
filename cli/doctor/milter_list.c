#include "cli/doctor/milter_list.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "cli/doctor/listeners.h"
#include "cli/doctor/strings.h"

/* An entry is SOCKET, or { SOCKET, name=value, ... }. */
struct entry {
    const char *socket;
    const char *default_action; /* NULL if it has none of its own */
    const char *other_options;
};

/* Postfix allows white space around the "=" of an option only inside a second pair of braces. */
static struct span without_braces(const char *text)
{
    struct span inner = span_of(text);
    return span_take(&inner, "{") ? span_first(inner, span_find_last(inner, '}')) : inner;
}

static struct entry parse_entry(const char *text)
{
    struct span rest = without_braces(text);
    struct entry entry = {.socket = string_of(span_of(next_item(&rest))), .other_options = ""};
    for (const char *option; (option = next_item(&rest));) {
        struct span value = without_braces(option);
        if (span_is(span_trim(span_cut(&value, '=')), "default_action"))
            entry.default_action = string_of(span_trim(value));
        else
            entry.other_options = string_join(entry.other_options, ", ", option);
    }
    return entry;
}

/* Resolves the links in a path. Its end need not exist, since the daemon may be down. */
static const char *resolved(const char *path)
{
    char real[PATH_MAX];
    for (struct span start = span_of(path); span_has(start, '/');) {
        if (realpath(string_of(start), real))
            return string_printf("%s%s", real, path + start.len);
        start = span_first(start, span_find_last(start, '/'));
    }
    return path;
}

static const char *queue_of(const struct site *site)
{
    return resolved(service_parameter(&site->postfix.main, "queue_directory"));
}

/* Returns what follows the queue's folder in a resolved path, or NULL. */
static const char *path_in_queue(const struct site *site, const char *path)
{
    struct span rest = span_of(resolved(path));
    return span_take(&rest, queue_of(site)) && span_take(&rest, "/") ? rest.ptr : NULL;
}

const char *socket_path_in_queue(const struct site *site)
{
    return path_in_queue(site, site->settings->socket.name);
}

/* A bind mount gives one file two paths. */
static bool is_same_file(const char *a, const char *b)
{
    struct stat of_a, of_b;
    return strcmp(resolved(a), resolved(b)) == 0 ||
           (stat(a, &of_a) == 0 && stat(b, &of_b) == 0 && of_a.st_dev == of_b.st_dev &&
            of_a.st_ino == of_b.st_ino);
}

static bool path_leads_to_us(const struct site *site, bool is_chrooted, const char *path)
{
    if (is_chrooted || *path != '/')
        path = string_printf("%s/%s", queue_of(site), path + strspn(path, "/"));
    return is_same_file(path, site->settings->socket.name) &&
           (!is_chrooted || path_in_queue(site, path));
}

static bool listens_everywhere(const struct endpoint *ours)
{
    return !*ours->name || has_item("0.0.0.0 ::", ours->name);
}

static bool is_localhost(const char *host)
{
    return has_item("localhost localhost.localdomain", host);
}

static bool is_loopback(const char *host)
{
    return is_localhost(host) || has_item("127.0.0.1 ::1", host);
}

/* Returns the host of an inet: socket that is on our port, or NULL. Postfix needs only the port. */
static const char *host_on_our_port(const struct endpoint *ours, const char *socket)
{
    struct span place = span_of(socket), host = span_of("");
    uint16_t port = 0;
    if (ours->family == AF_UNIX || !span_take(&place, "inet:") ||
        !(port_parse(place, &port) || split_host_and_port(place, &host, &port)) ||
        port != ours->port)
        return NULL;
    return host.len ? string_of(host) : "localhost";
}

static bool host_leads_to_us(const struct endpoint *ours, const char *host)
{
    return listens_everywhere(ours) || span_is_nocase(span_of(host), ours->name) ||
           (is_localhost(host) && is_loopback(ours->name)) ||
           (is_loopback(host) && is_localhost(ours->name));
}

static bool leads_to_us(const struct site *site, bool is_chrooted, const char *socket)
{
    struct span place = span_of(socket);
    const struct endpoint *ours = &site->settings->socket;
    if (ours->family != AF_UNIX) {
        const char *host = host_on_our_port(ours, socket);
        return host && host_leads_to_us(ours, host);
    }
    return (span_take(&place, "unix:") || span_take(&place, "local:")) &&
           path_leads_to_us(site, is_chrooted, place.ptr);
}

/* Our port on the wrong loopback address, or in Sendmail's spelling, which Postfix cannot read. */
static bool is_meant_for_our_port(const struct endpoint *ours, const char *socket)
{
    const char *host = host_on_our_port(ours, socket);
    return (host && is_loopback(host)) ||
           span_starts(span_of(socket), string_printf("inet:%u@", ours->port));
}

static bool is_ours(const struct site *site, const char *socket)
{
    if (!has_item("unix local inet", string_of(span_first(span_of(socket), strcspn(socket, ":")))))
        return false;
    if (strchr(socket, '$'))
        socket = postfix_expand(&site->postfix, socket);
    return leads_to_us(site, false, socket) || leads_to_us(site, true, socket) ||
           is_meant_for_our_port(&site->settings->socket, socket) ||
           strstr(socket, "forsale-milter/") || strstr(socket, "forsale-milter:") ||
           strstr(socket, "forsale.sock");
}

bool milter_list_names_us(const struct site *site, const char *list)
{
    struct span rest = span_of(list);
    for (const char *text; (text = next_item(&rest));)
        if (is_ours(site, parse_entry(text).socket))
            return true;
    return false;
}

static bool is_scorer(const char *socket)
{
    static const char *const names[] = {"spamass", "spamd", "amavis", "mimedefang"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasestr(socket, names[i]))
            return true;
    /* This is the port of Rspamd's proxy. */
    return span_ends_nocase(span_of(socket), ":11332");
}

struct milter_list milter_list_read(const struct site *site, const struct service *service)
{
    struct milter_list list = {.default_action =
                                   service_parameter(service, "milter_default_action")};
    const char *parameter = milter_parameter_of(service);
    struct span rest = span_of(parameter ? service_parameter(service, parameter) : "");
    for (const char *text; (text = next_item(&rest));) {
        struct entry entry = parse_entry(text);
        if (!is_ours(site, entry.socket)) {
            if (list.count == 0 && !list.earlier_scorer && is_scorer(entry.socket))
                list.earlier_scorer = entry.socket;
            continue;
        }
        if (list.count++ == 0)
            list.entry = text;
        if (list.count == 1 && entry.default_action)
            list.default_action = entry.default_action;
        if (!leads_to_us(site, service->is_chrooted, entry.socket))
            list.unreachable = entry.socket;
    }
    return list;
}

bool socket_is_outside_chroot(const struct site *site)
{
    if (site->settings->socket.family != AF_UNIX || socket_path_in_queue(site))
        return false;
    for (const struct service *service = site->postfix.services; service; service = service->next) {
        struct milter_list list = milter_list_read(site, service);
        if (service->is_chrooted &&
            (list.count ? list.unreachable != NULL : takes_incoming_mail(&site->postfix, service)))
            return true;
    }
    return false;
}

/* Returns the name by which Postfix reaches our socket, once that is where it must be. */
static const char *our_socket(const struct site *site)
{
    const struct endpoint *ours = &site->settings->socket;
    if (ours->family != AF_UNIX) {
        const char *loopback = ours->family == AF_INET6 ? "::1" : "127.0.0.1";
        const char *host = listens_everywhere(ours) ? loopback : ours->name;
        return strchr(host, ':') ? string_printf("inet:[%s]:%u", host, ours->port)
                                 : string_printf("inet:%s:%u", host, ours->port);
    }
    const char *path =
        socket_is_outside_chroot(site) ? SOCKET_IN_QUEUE : socket_path_in_queue(site);
    return string_printf("unix:%s", path ? path : ours->name);
}

const char *milter_entry_for_us(const struct site *site)
{
    const char *present = NULL;
    for (const struct service *at = site->postfix.services; at && !present; at = at->next)
        present = milter_list_read(site, at).entry;
    struct entry entry = parse_entry(present ? present : "");
    /* A host that the admin named may be the only way to a daemon that listens everywhere. */
    if (!leads_to_us(site, true, entry.socket) || !leads_to_us(site, false, entry.socket))
        entry.socket = our_socket(site);
    return string_printf("{ %s, default_action=%s }",
                         string_join(entry.socket, ", ", entry.other_options),
                         entry.default_action ? entry.default_action : "accept");
}

bool calls_filter(const struct site *site, const struct service *service)
{
    const struct service *caller =
        is_pickup(service) ? cleanup_of(&site->postfix, service) : service;
    return caller && !turns_off(service, "no_milters") && milter_list_read(site, caller).count;
}
