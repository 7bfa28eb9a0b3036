#include "cli/doctor/postfix.h"

#include "cli/cli.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/strings.h"
#include "output/headers.h"

struct tool_run postconf(const struct postfix *postfix, const char *overrides, const char *option,
                         const char *word)
{
    const char *folder = postfix->draft ? postfix->draft : postfix->folder;
    size_t room = COUNT_OF(((const char *[]){"postconf", "-c", folder, option, "--", word, NULL}));
    /* In a draft, $config_directory must still lead to the real tables. */
    if (postfix->draft && strchr(option, 'x'))
        overrides =
            string_printf("config_directory = %s\n%s", postfix->config_directory, overrides);
    for (struct span rest = span_of(overrides); rest.len; span_cut(&rest, '\n'))
        room += 2;
    const char **arguments = doctor_alloc(room * sizeof *arguments), **end = arguments;
    *end++ = "postconf";
    if (folder) {
        *end++ = "-c";
        *end++ = folder;
    }
    for (struct span rest = span_of(overrides); rest.len;) {
        *end++ = "-o";
        *end++ = string_of(span_cut(&rest, '\n'));
    }
    *end++ = option;
    *end++ = "--";
    *end = word;
    return tool_run(arguments, "");
}

/* postconf -P prints an override as "NAME/TYPE/parameter = value". */
static const char *overrides_of(const char *id, const char *all_overrides)
{
    struct buffer own = {0};
    for (struct span rest = span_of(all_overrides); rest.len;) {
        struct span line = span_cut(&rest, '\n');
        if (span_take(&line, id) && span_take(&line, "/"))
            buffer_printf(&own, "%.*s\n", SPAN_ARGS(line));
    }
    return string_from_buffer(&own);
}

const char *postfix_overrides(const struct postfix *postfix, const char *id)
{
    return id ? overrides_of(id, postconf(postfix, "", "-P", NULL).output) : "";
}

/* `line` is an entry of master.cf, as postconf -M prints it. */
static struct service *parse_service(const struct postfix *postfix, struct span line)
{
    enum { NAME, TYPE, PRIVATE, UNPRIVILEGED, CHROOT, WAKE_UP, PROCESSES, PROGRAM, FIELD_COUNT };
    const char *fields[FIELD_COUNT];
    for (size_t i = 0; i < FIELD_COUNT; i++)
        fields[i] = string_of(span_of(next_item(&line)));
    /* "-" means the default, which was "y" until compatibility level 1. */
    bool is_default = strcmp(fields[CHROOT], "-") == 0;
    struct service *service = doctor_alloc(sizeof *service);
    service->id = string_printf("%s/%s", fields[NAME], fields[TYPE]);
    service->program = fields[PROGRAM];
    service->is_chrooted =
        is_default ? strcmp(service_parameter(&postfix->main, "compatibility_level"), "0") == 0
                   : strcmp(fields[CHROOT], "y") == 0;
    return service;
}

static struct tool_run read_services(struct postfix *postfix)
{
    struct tool_run entries = postconf(postfix, "", "-M", NULL);
    if (!entries.succeeded)
        return entries;
    struct tool_run overrides = postconf(postfix, "", "-P", NULL);
    struct service **end = &postfix->services;
    for (struct span rest = span_of(entries.output); overrides.succeeded && rest.len;) {
        struct service *service = parse_service(postfix, span_cut(&rest, '\n'));
        service->overrides = overrides_of(service->id, overrides.output);
        service->parameters = postfix->main.parameters;
        if (*service->overrides) {
            struct tool_run own = postconf(postfix, service->overrides, "-x", NULL);
            if (!own.succeeded)
                return own;
            service->parameters = own.output;
        }
        *end = service;
        end = &service->next;
    }
    return overrides;
}

struct tool_run postfix_read(struct postfix *postfix)
{
    struct tool_run parameters = postconf(postfix, "", "-x", NULL);
    postfix->main =
        (struct service){.program = "", .overrides = "", .parameters = parameters.output};
    postfix->services = NULL;
    postfix->config_directory = service_parameter(&postfix->main, "config_directory");
    return parameters.succeeded ? read_services(postfix) : parameters;
}

const struct service *postfix_service(const struct postfix *postfix, const char *id)
{
    const struct service *service = postfix->services;
    while (service && strcmp(service->id, id) != 0)
        service = service->next;
    return service;
}

const struct service *postfix_transport(const struct postfix *postfix, const char *route,
                                        const char *program)
{
    const struct service *service =
        postfix_service(postfix, string_printf("%.*s/unix", (int)strcspn(route, ":"), route));
    return service && strcmp(service->program, program) == 0 ? service : NULL;
}

const char *service_parameter(const struct service *service, const char *name)
{
    const char *value = value_in(service->parameters, name);
    return value ? value : "";
}

const char *postfix_unexpanded(const struct postfix *postfix, const struct service *service,
                               const char *name)
{
    struct tool_run value = postconf(postfix, service->overrides, "-h", name);
    return string_of(span_trim(span_of(value.output)));
}

const char *postfix_expand(const struct postfix *postfix, const char *text)
{
    /* postconf expands only parameters, so the text stands in for one that no list refers to. */
    const char *override = string_printf("smtpd_banner = %s", text);
    return string_of(span_trim(span_of(postconf(postfix, override, "-xh", "smtpd_banner").output)));
}

bool service_overrides(const struct service *service, const char *name)
{
    return value_in(service->overrides, name) != NULL;
}

const char *service_source(const struct service *service, const char *name)
{
    if (service_overrides(service, name))
        return string_printf("%s of %s in master.cf", name, service->id);
    return string_printf("%s in main.cf", name);
}

struct tool_run postfix_postmap(const struct postfix *postfix, const char *table, const char *keys)
{
    /* postmap would wait for minutes for the proxy of a Postfix that does not run. */
    if (span_starts(span_of(table), "proxy:"))
        table += strlen("proxy:");
    return tool_run((const char *[]){"postmap", "-c", postfix->config_directory,
                                     keys ? "-q-" : "-s", "--", table, NULL},
                    keys ? keys : "");
}

const char *postfix_look_up(const struct postfix *postfix, const char *tables, const char *key)
{
    struct span rest = span_of(tables);
    for (const char *table; (table = next_item(&rest));) {
        struct span found = span_of(postfix_postmap(postfix, table, key).output);
        if (span_take(&found, key))
            return string_of(span_trim(found));
    }
    return NULL;
}

enum header_fate header_fate(const struct postfix *postfix, const char *tables)
{
    struct span action = span_of(postfix_look_up(postfix, tables, STATUS_HEADER ": yes"));
    if (span_starts_nocase(action, "IGNORE") || span_starts_nocase(action, "STRIP"))
        return HEADERS_DROPPED;
    return span_starts_nocase(action, "REPLACE") ? HEADERS_RENAMED : HEADERS_KEPT;
}

static const char *command(const struct postfix *postfix, const char *program)
{
    return postfix->folder ? string_printf("%s -c %s", program, shell_word(postfix->folder))
                           : program;
}

void remedy_override(const struct postfix *postfix, const struct service *service, const char *name,
                     const char *value)
{
    remedy("%s -P %s", command(postfix, "postconf"),
           shell_word(string_printf("%s/%s=%s", service->id, name, value)));
}

void remedy_parameter(const struct postfix *postfix, const struct service *service,
                      const char *name, const char *value)
{
    /* An -o option can also change the value through a variable that it refers to. */
    if (service_overrides(service, name) ||
        strcmp(service_parameter(service, name), service_parameter(&postfix->main, name)) != 0)
        remedy_override(postfix, service, name, value);
    else
        remedy("%s -e %s", command(postfix, "postconf"),
               shell_word(string_printf("%s = %s", name, value)));
}

void remedy_reload(const struct postfix *postfix)
{
    remedy("%s reload", command(postfix, "postfix"));
}

void remedy_setup(const struct postfix *postfix, const char *mode)
{
    const struct settings_source *source = cli_settings_source();
    const char *options = "";
    if (postfix->folder)
        options = string_printf(" --postfix-config %s", shell_word(postfix->folder));
    if (source->file)
        options = string_printf("%s -c %s", options, shell_word(source->file));
    for (size_t i = 0; i < source->override_count; i++)
        options = string_printf("%s -o %s", options, shell_word(source->overrides[i]));
    remedy("forsale setup postfix%s %s", options, mode);
}
