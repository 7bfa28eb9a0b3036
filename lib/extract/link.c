#include "extract/link.h"

#include <assert.h>
#include <stdlib.h>

#include "base/scan.h"
#include "base/text.h"
#include "extract/work.h"
#include "mail/address.h"
#include "mail/stream.h"
#include "url/url.h"

struct member {
    struct found_host *host;
    bool is_embedded; /* inside another URL */
};

static struct member *members_of(const struct host_set *collected)
{
    return (struct member *)collected->hosts.data;
}

static size_t member_count(const struct host_set *collected)
{
    return collected->hosts.len / sizeof(struct member);
}

static void collect_host(const struct link *link, struct found_host *host)
{
    struct member member = {host, link->role == ROLE_REDIRECT};
    assert(host->index < MOST_HOSTS);
    uint8_t *byte = &link->collected->seen[host->index / 4];
    uint8_t bit = 1U << (host->index % 4 * 2 + member.is_embedded);
    if (!host->domain || (*byte & bit))
        return;
    *byte |= bit;
    work_spend(link->findings, 2 * WORK_LOOKUP); /* its share of host_set_mark_masked */
    buffer_add(&link->collected->hosts, span_make(&member, sizeof member));
    note_if_failed(&link->findings->limits, &link->collected->hosts);
}

void host_set_clear(struct host_set *collected)
{
    for (size_t i = 0; i < member_count(collected); i++)
        collected->seen[members_of(collected)[i].host->index / 4] = 0;
    buffer_clear(&collected->hosts);
}

static int compare_members(const void *left, const void *right)
{
    const struct member *a = left;
    const struct member *b = right;
    int order = strcmp(a->host->domain, b->host->domain);
    return order ? order : a->is_embedded - b->is_embedded;
}

static bool is_shown(const struct host_set *shown, struct member wanted)
{
    return bsearch(&wanted, members_of(shown), member_count(shown), sizeof wanted, compare_members);
}

/*
 * A domain that is only embedded in the shown URL does not excuse a link that goes straight to it,
 * since anyone can put any name into a query.
 */
void host_set_mark_masked(const struct host_set *targets, struct host_set *shown)
{
    if (member_count(shown) == 0)
        return;
    qsort(members_of(shown), member_count(shown), sizeof(struct member), compare_members);
    for (size_t i = 0; i < member_count(targets); i++) {
        struct member target = members_of(targets)[i];
        if (!is_shown(shown, target) && !is_shown(shown, (struct member){target.host, false}))
            target.host->masked = true;
    }
}

static inline scan_matches is_not_plain(scan_bytes c)
{
    return scan_is_not_alnum(c) & (c != '.') & (c != '-') & (c != '_');
}

/*
 * Browsers allow a few characters that host names do not, and a wildcard record answers for them.
 * What is kept of such a name is the labels after the last odd one.
 */
static struct span without_odd_labels(struct span host)
{
    struct span kept = host;
    for (size_t i = 0; i < host.len; i++) {
        int c = span_at(host, i);
        if (c >= 0x80 || ascii_is_in_name(c))
            continue;
        if (c == '\0' || !strchr("!\"$&'()*+,;=`{}~", c))
            return host;
        kept = span_skip(host, i);
    }
    if (kept.len < host.len ||
        (host.len && span_at(host, 0) < 0x80 && !ascii_is_in_name(host.ptr[0])))
        span_cut(&kept, '.');
    return kept;
}

static struct found_host *add_unusual_host(const struct link *link, struct span spelling)
{
    struct buffer decoded = {0};
    struct buffer visible = {0};
    struct found_host *host = NULL;
    work_spend(link->findings, 2 * WORK_LOOKUP + spelling.len * WORK_CHARACTER);
    text_add_percent_decoded(&decoded, spelling);
    /* Browsers refuse an encoded '@' here, but older clients take it for the end of the userinfo.
     */
    struct span name = buffer_span(&decoded);
    if (span_has(name, '@'))
        name = span_skip(name, span_find_last(name, '@') + 1);
    name = without_odd_labels(name);
    /* Some scripts need joiners. Browsers refuse them in others, but older clients drop them. */
    for (int keep_joiners = 1; keep_joiners >= 0 && !host; keep_joiners--) {
        buffer_clear(&visible);
        url_add_visible(&visible, name, keep_joiners);
        host = findings_add_host(link->findings, buffer_span(&visible), link->role);
    }
    note_and_free(&link->findings->limits, &decoded);
    note_and_free(&link->findings->limits, &visible);
    return host;
}

struct found_host *link_add_host(const struct link *link, struct span spelling)
{
    struct found_host *host = scan_find(spelling, is_not_plain) == spelling.len
                                  ? findings_add_host(link->findings, spelling, link->role)
                                  : add_unusual_host(link, spelling);
    if (host && link->collected)
        collect_host(link, host);
    return host;
}

static void copy_page(struct stream *copy, const struct found_host *host, struct span path)
{
    enum { MAX_COPIED_PATH = 200 };
    stream_write(copy, span_of(host->name));
    stream_write_byte(copy, ' ');
    stream_write(copy, span_first(path, MAX_COPIED_PATH));
    stream_write_byte(copy, '\n');
}

void link_add_page(const struct link *link, const struct found_host *host, struct span path)
{
    struct findings *findings = link->findings;
    if (!host || !link->is_followed)
        return;
    work_spend(findings, WORK_LOOKUP + path.len * WORK_SCANNED_BYTE);
    if (!contacts_add_page(&findings->contacts, host->name, path))
        findings->limits |= LIMIT_MEMORY;
    if (findings->page_copy && path.len > 1)
        copy_page(findings->page_copy, host, path);
}

void link_add_known_host(const struct link *link, struct found_host *host)
{
    if (findings_are_closed(link->findings))
        return;
    host->roles |= link->role;
    if (link->collected)
        collect_host(link, host);
}

void link_add_address(void *link, struct span local, struct span domain)
{
    const struct link *self = link;
    work_spend(self->findings, WORK_LOOKUP + local.len * WORK_PARSED_BYTE);
    const struct found_host *host = link_add_host(self, domain);
    if (host && self->is_followed &&
        !contacts_add_address(&self->findings->contacts, local, host->name))
        self->findings->limits |= LIMIT_MEMORY;
}

static void add_encoded_addresses(struct link link, struct span encoded)
{
    struct buffer list = {0};
    work_spend(link.findings, 2 * WORK_LOOKUP + encoded.len * WORK_STEP);
    text_add_percent_decoded(&list, encoded);
    address_list_read(buffer_span(&list), link_add_address, &link, &link.findings->limits);
    note_and_free(&link.findings->limits, &list);
}

void link_add_mailto(const struct link *link, struct span path)
{
    struct link mailto = link_as(*link, ROLE_MAILTO);
    path = span_skip(path, span_count(path, url_is_slash));
    struct span recipients = span_cut(&path, '?');
    /* Senders often write "&subject=" for "?subject=". */
    size_t at = span_find(recipients, '@');
    recipients = span_first(recipients, at + span_find_any(span_skip(recipients, at), "&#/"));
    add_encoded_addresses(mailto, recipients);
    while (path.len) {
        struct span field = span_cut(&path, '&');
        if (url_take_recipient_key(&field))
            add_encoded_addresses(mailto, field);
    }
}
