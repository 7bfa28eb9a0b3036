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

static bool is_for_submission(const struct service *service)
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

bool takes_filtered_mail(const struct postfix *postfix, const struct service *service)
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

const char *milter_parameter_of(const struct service *service)
{
    if (strcmp(service->program, "cleanup") == 0)
        return "non_smtpd_milters";
    if (is_listener(service) &&
        !has_item(service_parameter(service, "receive_override_options"), "no_milters"))
        return "smtpd_milters";
    return NULL;
}
