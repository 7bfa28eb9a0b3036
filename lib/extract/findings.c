#include "extract/findings.h"

#include <assert.h>

#include "extract/work.h"
#include "names/host.h"

/* Converting Unicode is slow, so its spellings are limited even if they give no new host. */
enum { MAX_SPELLINGS = 2 * MAX_HOSTS, MAX_SPELLING = 4 * HOST_SIZE };

enum { MAX_REMEMBERED_URLS = 4096 };

struct spelling {
    struct table_entry entry;
    struct found_host *host; /* NULL if the spelling is no valid name */
};

static bool is_sender(unsigned roles)
{
    return (roles & ~(unsigned)SENDER_ROLES) == 0;
}

/* Returns false if the role is no sender's, or has used up its reserve. */
static bool take_reserve(struct findings *findings, unsigned roles)
{
    uint8_t *used = &findings->reserve_used[__builtin_ffs((int)roles)];
    if (!is_sender(roles) || *used == RESERVED_HOSTS)
        return false;
    ++*used;
    return true;
}

/* Once a table is full, only senders get in. */
static bool has_room(struct findings *findings, bool is_full, unsigned roles)
{
    if (!is_full)
        return true;
    findings->limits |= LIMIT_HOSTS;
    return take_reserve(findings, roles);
}

static struct found_host *new_host(struct findings *findings, struct span name)
{
    struct found_host *host = table_add_new(&findings->hosts, findings->arena, name, sizeof *host);
    if (!host) {
        findings->limits |= LIMIT_MEMORY;
        return NULL;
    }
    host->name = host->entry.key.ptr;
    host->domain = suffix_registrable(findings->suffixes, host->name);
    host->known_suffix = suffix_is_known(findings->suffixes, host->name);
    host->index = (unsigned)findings->hosts.count - 1;
    assert(host->index < MOST_HOSTS);
    *(findings->last ? &findings->last->next : &findings->first) = host;
    findings->last = host;
    return host;
}

static struct found_host *parse_host(struct findings *findings, struct span text, unsigned roles)
{
    char name[HOST_SIZE];
    enum host_kind kind = host_parse(text, name);
    if (kind == HOST_NO_MEMORY)
        findings->limits |= LIMIT_MEMORY;
    if (kind != HOST_NAME || !host_parent(name))
        return NULL;
    struct found_host *host = table_find(&findings->hosts, span_of(name));
    if (host || !has_room(findings, findings->hosts.count >= MAX_HOSTS, roles))
        return host;
    return new_host(findings, span_of(name));
}

static struct found_host *parse_spelling(struct findings *findings, struct span text,
                                         unsigned roles)
{
    uint64_t hash = table_hash(text);
    struct spelling *spelling = table_find(&findings->spellings, hash_key(&hash));
    if (spelling)
        return spelling->host;
    if ((findings->limits & LIMIT_WORK)
            ? !take_reserve(findings, roles)
            : !has_room(findings, findings->spellings.count >= MAX_SPELLINGS, roles))
        return NULL;
    /* Punycode takes a pass over a label for each of its distinct characters. */
    work_spend(findings, WORK_READER + text.len * (WORK_IDNA_BYTE + text.len / 4));
    struct found_host *host = parse_host(findings, text, roles);
    /* A host that found no room may yet come back as a sender. */
    if (!host && (findings->limits & LIMIT_HOSTS) && !is_sender(roles))
        return NULL;
    spelling =
        table_add_new(&findings->spellings, findings->arena, hash_key(&hash), sizeof *spelling);
    if (spelling)
        spelling->host = host;
    else
        findings->limits |= LIMIT_MEMORY;
    return host;
}

struct found_host *findings_add_host(struct findings *findings, struct span text, unsigned roles)
{
    if (text.len > MAX_SPELLING || (findings_are_closed(findings) && !is_sender(roles)))
        return NULL;
    work_spend(findings, WORK_LOOKUP + text.len * WORK_PARSED_BYTE);
    struct found_host *host = table_find(&findings->hosts, text);
    if (!host)
        host = span_count(text, ascii_is_any) == text.len ? parse_host(findings, text, roles)
                                                          : parse_spelling(findings, text, roles);
    if (host)
        host->roles |= roles;
    return host;
}

bool findings_repeat_url(struct findings *findings, struct span url, uint64_t context)
{
    uint64_t hash = table_hash(url) ^ context;
    if (table_find(&findings->urls, hash_key(&hash)))
        return true;
    if (findings->urls.count < MAX_REMEMBERED_URLS &&
        !table_add_new(&findings->urls, findings->arena, hash_key(&hash),
                       sizeof(struct table_entry)))
        findings->limits |= LIMIT_MEMORY;
    return false;
}

void findings_free(struct findings *findings)
{
    table_free(&findings->hosts);
    table_free(&findings->spellings);
    table_free(&findings->urls);
    contacts_free(&findings->contacts);
}
