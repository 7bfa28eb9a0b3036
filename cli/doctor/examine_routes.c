/*
 * Finds the routes on which our headers reach outsiders, or are lost on the way to a mailbox.
 * postmap answers every question about a table.
 */
#include "base/list_file.h"
#include "base/table.h"
#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/listeners.h"
#include "cli/doctor/strings.h"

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

/* One route stands for all that use the same client in the same direction. */
struct route {
    struct route *next;
    bool is_inbound;
    const char *value;            /* TRANSPORT[:NEXTHOP] */
    const struct service *client; /* the smtp service that it names */
    const struct service *owner;  /* the service whose parameter chooses the route */
    const char *parameter;
    const char *key; /* NULL if the parameter is the route itself, and not a list of tables */
};

struct search {
    const struct postfix *postfix;
    struct route *routes;
    struct map own; /* the site's destinations, as transport(5) writes them */
    const char *unlisted_domains, *unchecked;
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

/* Returns a line of "key<TAB>value" for each entry, or NULL if the table cannot be listed. */
static const char *entries_of(struct search *search, const char *table)
{
    /* postmap takes a second to say that it cannot list these. */
    if (!strstr(table, "regexp:") && !strstr(table, "pcre:") && !strstr(table, "sql:")) {
        struct tool_run listing = postfix_postmap(search->postfix, table, NULL);
        if (listing.succeeded)
            return listing.output;
    }
    search->unchecked = string_join(search->unchecked, ", ", table);
    return NULL;
}

static const struct route *route_through(const struct search *search, const struct service *client,
                                         bool is_inbound)
{
    const struct route *route = search->routes;
    while (route && (route->client != client || route->is_inbound != is_inbound))
        route = route->next;
    return route;
}

static void add_route(struct search *search, const struct service *owner, const char *name,
                      bool is_inbound, const char *key, const char *value)
{
    const struct service *client = postfix_transport(search->postfix, value, "smtp");
    if (!client || route_through(search, client, is_inbound))
        return;
    struct route *route = doctor_alloc(sizeof *route);
    *route = (struct route){search->routes, is_inbound, value, client, owner, name, key};
    search->routes = route;
}

static void add_parameter(struct search *search, const struct service *owner, const char *name,
                          bool is_inbound)
{
    add_route(search, owner, name, is_inbound, NULL, service_parameter(owner, name));
}

static void add_tables(struct search *search, const struct service *owner, const char *name,
                       bool is_inbound)
{
    struct span tables = span_of(service_parameter(owner, name));
    for (const char *table; (table = next_item(&tables));) {
        const char *entries = entries_of(search, table);
        if (!entries)
            entries = postfix_postmap(search->postfix, table, ANY "@" ANY ".example").output;
        for (struct span rest = span_of(entries); rest.len;) {
            struct span value = span_cut(&rest, '\n'), key = span_cut(&value, '\t');
            add_route(search, owner, name, is_inbound, string_of(key), string_of(value));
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
            const char **names = is_file ? &search->unchecked : &search->unlisted_domains;
            *names = string_join(*names, ", ", item);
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

/* Takes an entry's key as the site's own, or adds its route. Returns false if that is a guess. */
static bool place_entry(struct search *search, const char *key, const char *route)
{
    if (is_own(search, key)) {
        map_add(&search->own, key, NULL);
        return true;
    }
    struct span next_hop = span_of(route);
    if (!span_is(span_cut(&next_hop, ':'), "relay") || *key == '*')
        add_route(search, &search->postfix->main, "transport_maps", false, key, route);
    /* A next hop may be a server of the site's, such as an alias leads to, or a smarthost. */
    return strchr("*.", *key) || !next_hop.len ||
           !postfix_transport(search->postfix, route, "smtp");
}

static void add_transport_maps(struct search *search)
{
    struct span tables = span_of(parameter(search, "transport_maps"));
    for (const char *table; (table = next_item(&tables));) {
        const char *unplaced = "";
        for (struct span rest = span_of(entries_of(search, table)); rest.len;) {
            struct span value = span_cut(&rest, '\n');
            const char *key = lower_case(span_cut(&value, '\t'));
            if (!place_entry(search, key, string_of(value)) && !*unplaced)
                unplaced = string_printf("other domains in %s, such as %s", table, key);
        }
        search->unchecked = string_join(search->unchecked, ", ", unplaced);
    }
    struct map answers = ask_transport_maps(search);
    for (const struct pair *own = search->own.first; own; own = own->next) {
        const struct pair *answer = NULL;
        for (struct span keys = span_of(keys_for(search, own->key)); keys.len && !answer;)
            answer = table_find(&answers.table, span_cut(&keys, '\n'));
        /* An entry without a transport keeps the default one, which is examined anyway. */
        if (answer)
            add_route(search, &search->postfix->main, "transport_maps", true, own->key,
                      answer->value);
    }
    table_free(&answers.table);
}

static struct search find_routes(const struct postfix *postfix)
{
    static const char *const classes[][2] = {{"mydestination", "local_transport"},
                                             {"virtual_mailbox_domains", "virtual_transport"},
                                             {"relay_domains", "relay_transport"}};
    struct search search = {.postfix = postfix, .unchecked = "", .unlisted_domains = ""};
    bool has_maps = *parameter(&search, "transport_maps");
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        const char *domains = parameter(&search, classes[i][0]);
        if (*domains)
            add_parameter(&search, &postfix->main, classes[i][1], true);
        if (has_maps)
            add_domains(&search, span_of(domains), covers_subdomains(&search, classes[i][0]), 0);
    }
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
    return search;
}

const char *transports_to_outsiders(const struct postfix *postfix)
{
    const char *ids = "";
    struct search search = find_routes(postfix);
    for (const struct route *route = search.routes; route; route = route->next)
        if (!route_through(&search, route->client, true))
            ids = string_join(ids, " ", route->client->id);
    return ids;
}

static const char *describe(const struct route *route)
{
    const char *source = service_source(route->owner, route->parameter);
    return route->key ? string_printf("%s has %s for %s", source, route->value, route->key)
                      : string_printf("%s is %s", source, route->value);
}

/* Postfix has the transport "relay" for the site's own servers. It must leave our headers on. */
static void remedy_inbound_route(const struct postfix *postfix, const struct route *route)
{
    if (span_is(span_of(route->client->id), "relay/unix"))
        remedy("# Any table of yours that drops them belongs on the transports to outsiders only.");
    else if (route->key)
        remedy("# Write relay: in that table, for each server of yours, and run postmap on it.");
    else
        remedy_parameter(postfix, route->owner, route->parameter,
                         string_printf("relay%s", route->value + strcspn(route->value, ":")));
    remedy_setup(postfix, "--apply");
    remedy_reload(postfix);
}

static void examine_client(const struct search *search, const struct service *client)
{
    const struct postfix *postfix = search->postfix;
    const struct route *inbound = route_through(search, client, true);
    const struct route *outbound = route_through(search, client, false);
    if (!inbound && !outbound)
        return;
    bool drops =
        header_fate(postfix, service_parameter(client, "smtp_header_checks")) != HEADERS_KEPT;
    if (drops && inbound) {
        finding(FAULT, "%s, whose smtp_header_checks take our headers off your own mail.",
                describe(inbound));
        remedy_inbound_route(postfix, inbound);
    } else if (drops) {
        finding(SOUND, "Our headers are taken off mail that leaves through %s.", client->id);
    } else if (outbound && inbound) {
        finding(ADVICE,
                "Forwarded mail carries our headers to outsiders, since %s. They cannot be taken "
                "off while your own mail uses %s too: %s.",
                describe(outbound), client->id, describe(inbound));
        if (!span_is(span_of(client->id), "relay/unix"))
            remedy_inbound_route(postfix, inbound);
    } else if (outbound) {
        finding(ADVICE, "Forwarded mail carries our headers to outsiders, since %s.",
                describe(outbound));
        remedy_setup(postfix, "--apply");
    }
}

void examine_routes(const struct postfix *postfix)
{
    struct search search = find_routes(postfix);
    for (const struct service *client = postfix->services; client; client = client->next)
        examine_client(&search, client);
    if (*search.unchecked)
        finding(ADVICE,
                "The routes of these were not checked: %s. See that your own "
                "servers are reached through relay:, and outsiders through smtp:.",
                search.unchecked);
}
