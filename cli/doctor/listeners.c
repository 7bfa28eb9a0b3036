#include "cli/doctor/listeners.h"

#include "base/network.h"
#include "cli/doctor/strings.h"

bool is_listener(const struct service *service)
{
    return strcmp(service->program, "smtpd") == 0;
}

/* The name of a listener is PORT or HOST:PORT. */
static bool is_on_port(const struct service *service, const char *ports)
{
    struct span rest = span_of(service->id), name = span_cut(&rest, '/');
    size_t colon = span_find_last(name, ':');
    return has_item(ports, string_of(colon < name.len ? span_skip(name, colon + 1) : name));
}

static bool is_on_loopback(const struct service *service)
{
    struct span rest = span_of(service->id), name = span_cut(&rest, '/');
    struct span host = span_first(name, span_find_last(name, ':'));
    struct ip_address address;
    return span_is(host, "localhost") ||
           (ip_address_parse(host, &address) && ip_address_is_loopback(&address));
}

bool is_for_submission(const struct service *service)
{
    return is_on_port(service, "submission submissions smtps 465 587");
}

static bool is_on_smtp_port(const struct service *service)
{
    return is_on_port(service, "smtp 25") || span_ends_nocase(span_of(service->id), "/pass");
}

static bool has_filter(const struct service *service)
{
    return *service_parameter(service, "content_filter") ||
           *service_parameter(service, "smtpd_proxy_filter");
}

/* A listener for filtered mail turns the filter off, or lets it pass on the client's address. */
static bool has_options_for_filtered_mail(const struct service *service)
{
    return (service_overrides(service, "content_filter") ||
            service_overrides(service, "smtpd_proxy_filter") ||
            service_overrides(service, "smtpd_authorized_xforward_hosts")) &&
           !has_filter(service);
}

/* How likely a service is to take mail from the Internet. We assume that the likeliest do. */
enum likelihood { NEVER, MEANT_FOR_FILTERED_MAIL, OTHER_PORT, LOOPBACK_SMTP_PORT, SMTP_PORT };

static enum likelihood likelihood_of(const struct service *service)
{
    if (!is_listener(service) || is_for_submission(service))
        return NEVER;
    if (is_on_smtp_port(service))
        return is_on_loopback(service) ? LOOPBACK_SMTP_PORT : SMTP_PORT;
    return has_options_for_filtered_mail(service) ? MEANT_FOR_FILTERED_MAIL : OTHER_PORT;
}

bool takes_incoming_mail(const struct postfix *postfix, const struct service *service)
{
    if (likelihood_of(service) == NEVER)
        return false;
    const struct service *likeliest = postfix->services;
    for (const struct service *other = likeliest; other; other = other->next)
        if (likelihood_of(other) > likelihood_of(likeliest))
            likeliest = other;
    if (likelihood_of(service) != likelihood_of(likeliest))
        return false;
    return service == likeliest || is_on_smtp_port(service) || has_filter(service);
}

/* True if it takes mail back from a content filter or proxy, and passes it to no other. */
static bool takes_filtered_mail(const struct postfix *postfix, const struct service *service)
{
    return is_listener(service) && !is_for_submission(service) && !is_on_smtp_port(service) &&
           !takes_incoming_mail(postfix, service) &&
           (has_options_for_filtered_mail(service) ||
            (is_on_loopback(service) && !has_filter(service)));
}

bool uses_proxy_filter(const struct postfix *postfix)
{
    for (const struct service *service = postfix->services; service; service = service->next)
        if (takes_incoming_mail(postfix, service) &&
            *service_parameter(service, "smtpd_proxy_filter"))
            return true;
    return false;
}

const struct service *listener_behind_proxy(const struct postfix *postfix)
{
    const struct service *service = uses_proxy_filter(postfix) ? postfix->services : NULL;
    while (service && !takes_filtered_mail(postfix, service))
        service = service->next;
    return service;
}

bool queues_incoming_mail(const struct postfix *postfix, const struct service *service)
{
    return service == listener_behind_proxy(postfix) ||
           (takes_incoming_mail(postfix, service) &&
            !*service_parameter(service, "smtpd_proxy_filter"));
}

bool is_pickup(const struct service *service)
{
    return strcmp(service->program, "pickup") == 0;
}

/* A content filter hands mail back through sendmail if it is a pipe, and else over SMTP. */
bool takes_mail_back(const struct postfix *postfix, const struct service *service)
{
    for (const struct service *first = postfix->services; first; first = first->next) {
        const char *filter = service_parameter(first, "content_filter");
        if (is_listener(first) && *filter && queues_incoming_mail(postfix, first) &&
            (postfix_transport(postfix, filter, "pipe")
                 ? is_pickup(service)
                 : takes_filtered_mail(postfix, service) &&
                       !queues_incoming_mail(postfix, service)))
            return true;
    }
    return false;
}

const struct service *cleanup_of(const struct postfix *postfix, const struct service *service)
{
    if (!is_listener(service) && !is_pickup(service))
        return NULL;
    return postfix_transport(postfix, service_parameter(service, "cleanup_service_name"),
                             "cleanup");
}

bool turns_off(const struct service *service, const char *option)
{
    return has_item(service_parameter(service, "receive_override_options"), option);
}

const char *milter_parameter_of(const struct service *service)
{
    if (strcmp(service->program, "cleanup") == 0)
        return "non_smtpd_milters";
    return is_listener(service) && !turns_off(service, "no_milters") ? "smtpd_milters" : NULL;
}
