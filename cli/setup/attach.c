#include "cli/setup/attach.h"

#include "cli/doctor/listeners.h"
#include "cli/doctor/milter_list.h"
#include "cli/doctor/strings.h"
#include "cli/setup/draft.h"

#define VARIABLES MILTER " " INCOMING_CHECKS " " ATTACHED_CHECKS " " OUTGOING_CHECKS

/* Starts the name of our copy of a cleanup service. */
#define COPY "forsale-keep-"

static bool is_our_item(const struct site *site, const char *item)
{
    struct span name = span_of(item + strspn(item, "${("));
    if (*item == '$')
        return has_item(VARIABLES, string_of(span_first(name, span_find_any(name, ")}"))));
    return span_ends_nocase(name, "/" OUTGOING_CHECKS) || milter_list_names_us(site, item);
}

/* The other items keep their spelling, and what separates them. */
static const char *without_ours(const struct site *site, const char *list)
{
    struct buffer others = {0};
    bool has_ours = false;
    struct span rest = span_of(list);
    for (const char *gap = list, *item; (item = next_item(&rest)); gap = rest.ptr) {
        if (is_our_item(site, item))
            has_ours = true;
        else
            buffer_printf(&others, "%.*s%s", others.len ? (int)strspn(gap, ", \t") : 0, gap, item);
    }
    const char *text = string_from_buffer(&others);
    return has_ours ? text : list;
}

/* `lines` are the "name = value" of main.cf, or of the service with that id. */
static void detach_from(const struct site *site, const char *id, const char *lines)
{
    const struct postfix *postfix = &site->postfix;
    const char *defaults = id ? "" : draft_postconf(postfix, "-d", NULL);
    for (struct span rest = span_of(lines); rest.len;) {
        struct span line = span_cut(&rest, '\n');
        const char *name = string_of(span_trim(span_cut(&line, '=')));
        const char *value = string_of(span_trim(line)), *others = without_ours(site, value);
        if (others == value || has_item(VARIABLES, name))
            continue;
        const char *standard = value_in(defaults, name);
        draft_set(postfix, id, name, standard && strcmp(standard, others) == 0 ? NULL : others);
    }
    struct span variables = span_of(VARIABLES);
    for (const char *name; (name = next_item(&variables));)
        if (!id || value_in(lines, name))
            draft_set(postfix, id, name, NULL);
}

/* The commands of version 0.2 gave a client our variable alone, with the admin's tables in it. */
static void restore_copied_checks(const struct site *site, const struct service *client)
{
    const struct postfix *postfix = &site->postfix;
    if (!span_is(span_of(value_in(client->overrides, "smtp_header_checks")), "$" OUTGOING_CHECKS) ||
        service_overrides(client, OUTGOING_CHECKS))
        return;
    const char *shared = service_parameter(&postfix->main, "smtp_header_checks");
    bool is_copy = true;
    struct span rest = span_of(without_ours(site, service_parameter(client, OUTGOING_CHECKS)));
    for (const char *table; (table = next_item(&rest));)
        is_copy = is_copy && has_item(shared, table);
    draft_set(postfix, client->id, "smtp_header_checks",
              is_copy ? NULL
                      : without_ours(site, postfix_unexpanded(postfix, client, OUTGOING_CHECKS)));
}

void detach(struct site *site)
{
    struct postfix *postfix = &site->postfix;
    for (const struct service *service = postfix->services; service; service = service->next) {
        restore_copied_checks(site, service);
        struct span cleanup = span_of(value_in(service->overrides, "cleanup_service_name"));
        if (span_take(&cleanup, COPY))
            draft_set(postfix, service->id, "cleanup_service_name",
                      span_is(cleanup, service_parameter(&postfix->main, "cleanup_service_name"))
                          ? NULL
                          : cleanup.ptr);
        if (span_starts(span_of(service->id), COPY))
            draft_postconf(postfix, "-MX", service->id);
    }
    draft_read(postfix);
    for (const struct service *service = postfix->services; service; service = service->next)
        detach_from(site, service->id, service->overrides);
    detach_from(site, NULL, draft_postconf(postfix, "-n", NULL));
    draft_read(postfix);
}

/* Returns the service as the draft now has it. That costs less than reading the whole draft. */
static struct service current(const struct postfix *postfix, const struct service *service)
{
    struct service now = *service;
    now.overrides = postfix_overrides(postfix, service->id);
    now.parameters = postconf(postfix, now.overrides, "-x", NULL).output;
    return now;
}

/* True if the service's list has the variable's value, however it comes by it. */
static bool has_part(const struct service *service, const char *list, const char *variable)
{
    const char *part = service_parameter(service, variable);
    return *part && strstr(service_parameter(service, list), part);
}

/* Edits the list where the service gets it from. */
static void put_first(const struct postfix *postfix, const struct service *service,
                      const char *list, const char *variable)
{
    struct service now = current(postfix, service);
    const char *id = service_overrides(&now, list) ? now.id : NULL;
    if (!has_part(&now, list, variable))
        draft_set(postfix, id, list,
                  string_join(string_printf("$%s", variable), id ? "," : ", ",
                              postfix_unexpanded(postfix, &now, list)));
}

static const char *table(const struct postfix *postfix, const char *name)
{
    return string_printf("regexp:%s/%s", postfix->config_directory, name);
}

static void attach_milter(struct site *site, const struct site *before)
{
    struct postfix *postfix = &site->postfix;
    /* If one list refers to the other, the other must get the filter first, or it would run twice.
     */
    if (strstr(postfix_unexpanded(postfix, &postfix->main, "smtpd_milters"), "non_smtpd_milters"))
        put_first(postfix, &postfix->main, "non_smtpd_milters", MILTER);
    put_first(postfix, &postfix->main, "smtpd_milters", MILTER);
    put_first(postfix, &postfix->main, "non_smtpd_milters", MILTER);
    draft_read(postfix);
    const struct postfix *old = &before->postfix;
    for (const struct service *service = old->services; service; service = service->next) {
        const struct service *now = postfix_service(postfix, service->id);
        const char *list = milter_parameter_of(service);
        if (!now || !list)
            continue;
        if (takes_mail_back(old, service)) {
            if (calls_filter(site, now))
                draft_set(postfix, service->id, MILTER, "");
        } else if (!has_part(now, list, MILTER) && (queues_incoming_mail(old, service) ||
                                                    milter_list_read(before, service).count)) {
            put_first(postfix, service, list, MILTER);
            draft_read(postfix);
        }
    }
    draft_read(postfix);
}

/* By default Postfix also applies header_checks to MIME parts and attached messages. */
static void attach_checks(struct postfix *postfix, const struct service *cleanup)
{
    static const char *const inner_lists[] = {"mime_header_checks", "nested_header_checks"};
    put_first(postfix, cleanup, "header_checks", INCOMING_CHECKS);
    struct service now = current(postfix, cleanup);
    for (size_t i = 0; i < COUNT_OF(inner_lists); i++)
        if (has_part(&now, inner_lists[i], INCOMING_CHECKS)) {
            draft_set(postfix, NULL, ATTACHED_CHECKS, table(postfix, ATTACHED_CHECKS));
            put_first(postfix, cleanup, inner_lists[i], ATTACHED_CHECKS);
        }
}

/* Gives the service a copy of its cleanup service that lacks our parts, and keeps the admin's. */
static void spare(struct postfix *postfix, const struct service *service,
                  const struct service *cleanup)
{
    const char *id = string_printf(COPY "%s", cleanup->id);
    draft_postconf(postfix, "-Me",
                   string_printf("%s=" COPY "%s -o " INCOMING_CHECKS "= -o " MILTER "=", id,
                                 draft_postconf(postfix, "-M", cleanup->id)));
    draft_set(postfix, service->id, "cleanup_service_name",
              string_printf(COPY "%s", service_parameter(service, "cleanup_service_name")));
}

/* Where mail enters without the filter, it may have been checked already, and keeps our headers. */
static void attach_incoming_checks(struct site *site)
{
    struct postfix *postfix = &site->postfix;
    attach_checks(postfix, &postfix->main);
    for (const struct service *service = postfix->services; service; service = service->next) {
        const struct service *cleanup = cleanup_of(postfix, service);
        if (cleanup && *cleanup->overrides && queues_incoming_mail(postfix, service))
            attach_checks(postfix, cleanup);
    }
    for (const struct service *service = postfix->services; service; service = service->next) {
        const struct service *cleanup = cleanup_of(postfix, service);
        if (!cleanup || is_for_submission(service) || takes_incoming_mail(postfix, service) ||
            queues_incoming_mail(postfix, service))
            continue;
        if (calls_filter(site, service) ? takes_mail_back(postfix, service)
                                        : !turns_off(service, "no_header_body_checks"))
            spare(postfix, service, cleanup);
    }
}

static void attach_outgoing_checks(struct postfix *postfix)
{
    struct span ids = span_of(transports_to_outsiders(postfix));
    for (const char *id; (id = next_item(&ids));) {
        const struct service *client = postfix_service(postfix, id);
        if (!service_overrides(client, "smtp_header_checks"))
            draft_set(postfix, NULL, OUTGOING_CHECKS, "");
        draft_set(postfix, client->id, OUTGOING_CHECKS, table(postfix, OUTGOING_CHECKS));
        put_first(postfix, client, "smtp_header_checks", OUTGOING_CHECKS);
    }
}

void attach(struct site *site)
{
    const struct site before = *site;
    const char *entry = milter_entry_for_us(site);
    struct postfix *postfix = &site->postfix;
    detach(site);
    draft_set(postfix, NULL, MILTER, entry);
    draft_set(postfix, NULL, INCOMING_CHECKS, table(postfix, INCOMING_CHECKS));
    attach_milter(site, &before);
    attach_incoming_checks(site);
    attach_outgoing_checks(postfix);
    draft_read(postfix);
}
