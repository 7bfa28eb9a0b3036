#include "cli/doctor/postfix.h"

#include "cli/doctor/findings.h"
#include "cli/doctor/strings.h"

/* `words` ends with NULL. Each line of `overrides` becomes an -o option. */
static struct tool_run run(const struct postfix *postfix, const char *program,
                           const char *overrides, const char *const *words)
{
    size_t room = COUNT_OF(((const char *[]){program, "-c", postfix->folder, NULL}));
    for (const char *const *word = words; *word; word++)
        room++;
    for (struct span rest = span_of(overrides); rest.len; span_cut(&rest, '\n'))
        room += 2;
    const char **arguments = doctor_alloc(room * sizeof *arguments), **end = arguments;
    *end++ = program;
    if (postfix->folder) {
        *end++ = "-c";
        *end++ = postfix->folder;
    }
    for (struct span rest = span_of(overrides); rest.len;) {
        *end++ = "-o";
        *end++ = string_of(span_cut(&rest, '\n'));
    }
    while (*words)
        *end++ = *words++;
    return tool_run(arguments);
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
    struct tool_run entries = run(postfix, "postconf", "", (const char *[]){"-M", NULL});
    if (!entries.succeeded)
        return entries;
    struct tool_run overrides = run(postfix, "postconf", "", (const char *[]){"-P", NULL});
    struct service **end = &postfix->services;
    for (struct span rest = span_of(entries.output); overrides.succeeded && rest.len;) {
        struct service *service = parse_service(postfix, span_cut(&rest, '\n'));
        service->overrides = overrides_of(service->id, overrides.output);
        service->parameters = postfix->main.parameters;
        if (*service->overrides) {
            struct tool_run own =
                run(postfix, "postconf", service->overrides, (const char *[]){"-x", NULL});
            if (!own.succeeded)
                return own;
            service->parameters = own.output;
        }
        *end = service;
        end = &service->next;
    }
    return overrides;
}

struct tool_run postfix_read(struct postfix *postfix, const char *folder)
{
    *postfix = (struct postfix){.folder = folder, .main = {.program = "", .overrides = ""}};
    struct tool_run parameters = run(postfix, "postconf", "", (const char *[]){"-x", NULL});
    postfix->main.parameters = parameters.output;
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
    struct tool_run value =
        run(postfix, "postconf", service->overrides, (const char *[]){"-h", name, NULL});
    return string_of(span_trim(span_of(value.output)));
}

/* Returns the word of `written` that is a variable with the value `item`, or else `item`. */
static const char *variable_for(const struct service *service, const char *written,
                                const char *item)
{
    struct span rest = span_of(written);
    for (const char *word; (word = next_item(&rest));) {
        struct span name = span_of(word + strspn(word, "${("));
        name = span_first(name, span_find_any(name, ")}"));
        /* Another remedy may change one of Postfix's own lists of milters. */
        if (*word == '$' && !span_ends_nocase(name, "smtpd_milters") &&
            strcmp(service_parameter(service, string_of(name)), item) == 0)
            return word;
    }
    return item;
}

const char *postfix_with_variables(const struct postfix *postfix, const struct service *service,
                                   const char *name, const char *list)
{
    const char *written = postfix_unexpanded(postfix, service, name), *items = "";
    struct span rest = span_of(list);
    for (const char *item; (item = next_item(&rest));)
        items = string_join(items, ", ", variable_for(service, written, item));
    return items;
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

const char *postfix_look_up(const struct postfix *postfix, const char *tables, const char *key)
{
    struct span rest = span_of(tables);
    for (const char *table; (table = next_item(&rest));) {
        struct tool_run value =
            run(postfix, "postmap", "", (const char *[]){"-q", key, "--", table, NULL});
        if (value.succeeded)
            return string_of(span_trim(span_of(value.output)));
    }
    return NULL;
}

const char *postfix_list_table(const struct postfix *postfix, const char *table)
{
    return run(postfix, "postmap", "", (const char *[]){"-s", "--", table, NULL}).output;
}

static const char *command(const struct postfix *postfix, const char *program)
{
    return postfix->folder ? string_printf("%s -c %s", program, shell_word(postfix->folder))
                           : program;
}

/* postconf -P refuses white space. Commas separate items and options just as well. */
static const char *without_spaces(const char *value)
{
    struct buffer packed = {0};
    for (const char *at = value; *at; at++) {
        if (*at != ' ')
            buffer_add_byte(&packed, *at);
        else if (at > value && !strchr(" ,{=", at[-1]) && !strchr(",}=", at[strspn(at, " ")]))
            buffer_add_byte(&packed, ',');
    }
    return string_from_buffer(&packed);
}

void remedy_override(const struct postfix *postfix, const struct service *service, const char *name,
                     const char *value)
{
    remedy("%s -P %s", command(postfix, "postconf"),
           shell_word(string_printf("%s/%s=%s", service->id, name, without_spaces(value))));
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
