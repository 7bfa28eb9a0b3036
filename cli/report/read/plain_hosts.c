#include "cli/report/read/plain_hosts.h"

#include "names/host.h"

#define HOSTS_KEY "\"hosts\":["

static bool is_plain(int byte)
{
    return (byte >= 'a' && byte <= 'z') || ascii_is_digit(byte) || byte == '.' || byte == '-' ||
           byte == '_';
}

/* Takes a string that needs neither unescaping nor being made safe. */
static bool take_word(struct span *rest, struct span *word)
{
    if (!span_take(rest, "\""))
        return false;
    *word = span_first(*rest, span_count(*rest, is_plain));
    *rest = span_skip(*rest, word->len);
    return word->len <= HOST_MAX && span_take(rest, "\"");
}

static bool take_roles(struct span *rest, unsigned *roles)
{
    do {
        struct span role;
        if (!take_word(rest, &role))
            return false;
        *roles |= entry_bit_named(role_names, role);
    } while (span_take(rest, ","));
    return span_take(rest, "]");
}

static bool take_host(struct span *rest, struct entry_host *host)
{
    return span_take(rest, "{\"host\":") && take_word(rest, &host->name) &&
           (!span_take(rest, ",\"domain\":") || take_word(rest, &host->domain)) &&
           span_take(rest, ",\"roles\":[") && take_roles(rest, &host->roles) &&
           (!span_take(rest, ",\"brand\":") || take_word(rest, &host->brand)) &&
           (!span_take(rest, ",\"lookalike\":") || take_word(rest, &host->lookalike)) &&
           (!span_take(rest, ",\"lookalike_name\":") || take_word(rest, &host->lookalike_name)) &&
           span_take(rest, "}");
}

struct line_parts plain_hosts_take(struct entry *entry, struct span json, struct arena *arena)
{
    const struct line_parts whole = {span_of(""), json};
    struct span before = span_first(json, span_find_text(json, HOSTS_KEY) + strlen(HOSTS_KEY));
    struct span rest = span_skip(json, before.len);
    struct entry_host *hosts = NULL;
    /* After a second brace, the key might belong to an object inside the line's own. */
    if (span_has(span_skip(before, 1), '{'))
        return whole;
    do {
        struct entry_host *host = arena_alloc(arena, sizeof *host);
        if (!host || !take_host(&rest, host))
            return whole;
        host->next = hosts;
        hosts = host;
    } while (span_take(&rest, ","));
    if (!span_starts(rest, "]"))
        return whole;
    entry->hosts = hosts;
    return (struct line_parts){before, rest};
}
