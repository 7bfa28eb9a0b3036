#include "cli/doctor/routes.h"

#include "base/list_file.h"
#include "base/table.h"
#include "cli/doctor/listeners.h"
#include "cli/doctor/strings.h"
#include "output/headers.h"

/* Stands for any user and any subdomain that has no entry of its own. */
#define ANY "forsale-any"

enum { MAX_FILE_DEPTH = 8 };

struct pair {
    struct table_entry entry;
    struct pair *next;
    const char *key, *value;
};

struct map {
    struct table table;
    struct pair *first, *last;
};

struct search {
    const struct postfix *postfix;
    struct routes routes;
    struct route **end;
    struct map own; /* the site's destinations, as transport(5) writes them */
    const char *unlisted_domains;
};

/* The first value of a key counts, as in a list of tables. */
static void map_add(struct map *map, const char *key, const char *value)
{
    if (table_find(&map->table, span_of(key)))
        return;
    struct pair *pair = doctor_alloc(sizeof *pair);
    *pair = (struct pair){.key = key, .value = value};
    table_add(&map->table, &pair->entry, span_of(key));
    *(map->last ? &map->last->next : &map->first) = pair;
    map->last = pair;
}

static const char *parameter(const struct search *search, const char *name)
{
    return service_parameter(&search->postfix->main, name);
}

static bool covers_subdomains(const struct search *search, const char *name)
{
    return has_item(parameter(search, "parent_domain_matches_subdomains"), name);
}

static void note_unchecked(struct search *search, const char *table)
{
    search->routes.unchecked = string_join(search->routes.unchecked, ", ", table);
}

/* Returns a line of "key<TAB>value" for each entry, or NULL if the table cannot be listed. */
static const char *entries_of(const struct search *search, const char *table)
{
    /* postmap takes a second to say that it cannot list these. */
    if (strstr(table, "regexp:") || strstr(table, "pcre:") || strstr(table, "sql:"))
        return NULL;
    struct tool_run listing = postfix_postmap(search->postfix, table, NULL);
    return listing.succeeded ? listing.output : NULL;
}

static void add_route(struct search *search, struct route route)
{
    route.client = postfix_transport(search->postfix, route.value, "smtp");
    route.owner = route.owner ? route.owner : &search->postfix->main;
    if (!route.client)
        return;
    *search->end = doctor_alloc(sizeof route);
    **search->end = route;
    search->end = &(*search->end)->next;
}

static void add_parameter(struct search *search, const struct service *owner, const char *name,
                          bool is_inbound)
{
    add_route(search, (struct route){.is_inbound = is_inbound,
                                     .owner = owner,
                                     .parameter = name,
                                     .value = service_parameter(owner, name)});
}

static void add_tables(struct search *search, const struct service *owner, const char *name,
                       bool is_inbound)
{
    struct span tables = span_of(service_parameter(owner, name));
    for (const char *table; (table = next_item(&tables));) {
        const char *entries = entries_of(search, table);
        if (!entries) {
            note_unchecked(search, table);
            entries = postfix_postmap(search->postfix, table, ANY "@" ANY ".example").output;
        }
        for (struct span rest = span_of(entries); rest.len;) {
            struct span value = span_cut(&rest, '\n'), key = span_cut(&value, '\t');
            add_route(search, (struct route){.is_inbound = is_inbound,
                                             .owner = owner,
                                             .parameter = name,
                                             .key = string_of(key),
                                             .value = string_of(value)});
        }
    }
}

static const char *lower_case(struct span text)
{
    struct buffer lower = {0};
    for (size_t i = 0; i < text.len; i++)
        buffer_add_byte(&lower, ascii_lower(text.ptr[i]));
    return string_from_buffer(&lower);
}

static void add_domain(struct search *search, const char *name, bool with_subdomains)
{
    const char *domain = lower_case(span_of(name));
    map_add(&search->own, domain, NULL);
    if (with_subdomains && *domain != '.')
        map_add(&search->own, string_printf(".%s", domain), NULL);
}

/* A list of domains holds names, tables, and files that hold more of these. */
static void add_domains(struct search *search, struct span list, bool with_subdomains, int depth)
{
    for (const char *item; (item = next_item(&list));) {
        bool is_file = *item == '/';
        /* virtual_mailbox_domains is often the table of mailboxes, whose keys are addresses too. */
        if (*item == '!' || (!strchr(item, '{') && strchr(item, '@')))
            continue;
        if (!is_file && (*item == '[' || !strchr(item, ':'))) {
            add_domain(search, item, with_subdomains);
            continue;
        }
        const char *lines = is_file ? file_text(item) : entries_of(search, item);
        if (!lines || depth > MAX_FILE_DEPTH) {
            search->unlisted_domains = string_join(search->unlisted_domains, ", ", item);
            continue;
        }
        for (struct span rest = span_of(lines); rest.len;) {
            struct span line = line_without_comment(span_cut(&rest, '\n'));
            add_domains(search, is_file ? line : span_cut(&line, '\t'), with_subdomains, depth + 1);
        }
    }
}

/* A key of transport(5) is an address, a domain, a .domain or "*". */
static bool is_own(const struct search *search, const char *key)
{
    const char *at = strrchr(key, '@'), *domain = at ? at + 1 : key;
    for (const char *name = domain; name && *name; name = strchr(name + 1, '.'))
        if (table_find(&search->own.table, span_of(name)))
            return true;
    return *key != '*' &&
           postfix_look_up(search->postfix, search->unlisted_domains, domain + (*domain == '.'));
}

/* Returns the keys that Postfix tries for a destination, in the order of transport(5). */
static const char *keys_for(const struct search *search, const char *destination)
{
    const char *address =
        strchr(destination, '@')
            ? destination
            : string_printf(ANY "@%s%s", *destination == '.' ? ANY : "", destination);
    const char *domain = strrchr(address, '@') + 1,
               *keys = string_printf("%s\n%s", address, domain);
    bool omits_dot = covers_subdomains(search, "transport_maps");
    for (const char *dot = strchr(domain, '.'); dot; dot = strchr(dot + 1, '.'))
        keys = string_join(keys, "\n", dot + omits_dot);
    return string_printf("%s\n*\n", keys);
}

/* Asks each table for all keys at once, since a site may have thousands of domains. */
static struct map ask_transport_maps(const struct search *search)
{
    struct map answers = {0};
    struct buffer all = {0};
    for (const struct pair *own = search->own.first; own; own = own->next)
        buffer_add_text(&all, keys_for(search, own->key));
    const char *keys = string_from_buffer(&all);
    struct span tables = span_of(parameter(search, "transport_maps"));
    for (const char *table; (table = next_item(&tables));) {
        bool has_patterns = strstr(table, "regexp:") || strstr(table, "pcre:");
        struct span rest = span_of(postfix_postmap(search->postfix, table, keys).output);
        while (rest.len) {
            struct span value = span_cut(&rest, '\n'), key = span_cut(&value, '\t');
            /* Postfix shows a pattern only the whole address. */
            if (!has_patterns || span_has(key, '@') || span_is(key, "*"))
                map_add(&answers, string_of(key), string_of(value));
        }
    }
    return answers;
}

static void add_transport_maps(struct search *search)
{
    struct route route = {.parameter = "transport_maps"};
    struct span tables = span_of(parameter(search, route.parameter));
    for (const char *table; (table = next_item(&tables));) {
        const char *entries = entries_of(search, table);
        if (!entries)
            note_unchecked(search, table);
        const char *unplaced = "";
        for (struct span rest = span_of(entries); rest.len;) {
            struct span value = span_cut(&rest, '\n');
            route.key = lower_case(span_cut(&value, '\t'));
            route.value = string_of(value);
            if (is_own(search, route.key)) {
                map_add(&search->own, route.key, NULL);
                continue;
            }
            /* A next hop may be a server of the site's, such as an alias leads to, or a smarthost.
             */
            bool is_relay = span_is(span_cut(&value, ':'), "relay");
            if (*route.key == '*' || !is_relay)
                add_route(search, route);
            if (!strchr("*.", *route.key) && value.len &&
                postfix_transport(search->postfix, route.value, "smtp"))
                unplaced = string_printf("other domains in %s, such as %s", table, route.key);
        }
        note_unchecked(search, unplaced);
    }
    struct map answers = ask_transport_maps(search);
    for (const struct pair *own = search->own.first; own; own = own->next) {
        const struct pair *answer = NULL;
        for (struct span keys = span_of(keys_for(search, own->key)); keys.len && !answer;)
            answer = table_find(&answers.table, span_cut(&keys, '\n'));
        /* An entry without a transport keeps the default one, which is examined anyway. */
        if (answer)
            add_route(search, (struct route){.is_inbound = true,
                                             .parameter = route.parameter,
                                             .key = own->key,
                                             .value = answer->value});
    }
    table_free(&answers.table);
}

struct routes routes_find(const struct postfix *postfix)
{
    static const char *const classes[][2] = {{"mydestination", "local_transport"},
                                             {"virtual_mailbox_domains", "virtual_transport"},
                                             {"relay_domains", "relay_transport"}};
    struct search search = {.postfix = postfix, .routes.unchecked = "", .unlisted_domains = ""};
    search.end = &search.routes.first;
    bool has_maps = *parameter(&search, "transport_maps");
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        const char *domains = parameter(&search, classes[i][0]);
        if (*domains)
            add_parameter(&search, &postfix->main, classes[i][1], true);
        if (has_maps)
            add_domains(&search, span_of(domains), covers_subdomains(&search, classes[i][0]), 0);
    }
    search.routes.unchecked = search.unlisted_domains;
    add_transport_maps(&search);
    const struct service *local = postfix_transport(postfix, "local", "local");
    local = local ? local : &postfix->main;
    add_parameter(&search, local, "mailbox_transport", true);
    add_parameter(&search, local, "fallback_transport", true);
    add_tables(&search, local, "mailbox_transport_maps", true);
    add_tables(&search, local, "fallback_transport_maps", true);
    for (const struct service *service = postfix->services; service; service = service->next)
        if (queues_incoming_mail(postfix, service))
            add_parameter(&search, service, "content_filter", true);
    add_parameter(&search, &postfix->main, "default_transport", false);
    add_tables(&search, &postfix->main, "sender_dependent_default_transport_maps", false);
    table_free(&search.own.table);
    return search.routes;
}

bool carries_inbound_mail(struct routes routes, const struct service *client)
{
    for (const struct route *route = routes.first; route; route = route->next)
        if (route->is_inbound && route->client == client)
            return true;
    return false;
}

enum header_fate header_fate(const struct postfix *postfix, const char *tables)
{
    struct span action = span_of(postfix_look_up(postfix, tables, STATUS_HEADER ": yes"));
    if (span_starts_nocase(action, "IGNORE") || span_starts_nocase(action, "STRIP"))
        return HEADERS_DROPPED;
    return span_starts_nocase(action, "REPLACE") ? HEADERS_RENAMED : HEADERS_KEPT;
}
