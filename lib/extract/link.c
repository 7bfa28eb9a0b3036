#include "extract/link.h"

#include <stdlib.h>

#include "base/text.h"
#include "extract/url/url.h"
#include "mail/address.h"

struct traced_host {
    struct found_host *host;
    bool is_carried; /* inside another URL */
};

static struct traced_host *traced_hosts(const struct host_trace *trace)
{
    return (struct traced_host *)trace->hosts.data;
}

static size_t traced_count(const struct host_trace *trace)
{
    return trace->hosts.len / sizeof(struct traced_host);
}

static void trace_host(const struct link *link, struct found_host *host)
{
    struct traced_host traced = {host, link->role == ROLE_REDIRECT};
    uint8_t *byte = &link->trace->seen[host->index / 4];
    uint8_t bit = 1U << (host->index % 4 * 2 + traced.is_carried);
    if (!host->domain || (*byte & bit))
        return;
    *byte |= bit;
    buffer_add(&link->trace->hosts, span_make(&traced, sizeof traced));
    note_if_failed(&link->findings->limits, &link->trace->hosts);
}

void host_trace_clear(struct host_trace *trace)
{
    for (size_t i = 0; i < traced_count(trace); i++)
        trace->seen[traced_hosts(trace)[i].host->index / 4] = 0;
    buffer_clear(&trace->hosts);
}

static int compare_traced(const void *left, const void *right)
{
    const struct traced_host *a = left;
    const struct traced_host *b = right;
    int order = strcmp(a->host->domain, b->host->domain);
    return order ? order : a->is_carried - b->is_carried;
}

static bool is_shown(const struct host_trace *shown, struct traced_host wanted)
{
    return bsearch(&wanted, traced_hosts(shown), traced_count(shown), sizeof wanted,
                   compare_traced);
}

/* A name in the query of the shown URL does not tell a reader that the link goes straight there. */
void host_trace_mark_masked(const struct host_trace *targets, struct host_trace *shown)
{
    if (traced_count(shown) == 0)
        return;
    qsort(traced_hosts(shown), traced_count(shown), sizeof(struct traced_host), compare_traced);
    for (size_t i = 0; i < traced_count(targets); i++) {
        struct traced_host target = traced_hosts(targets)[i];
        if (!is_shown(shown, target) && !is_shown(shown, (struct traced_host){target.host, false}))
            target.host->masked = true;
    }
}

static bool is_plain(int c)
{
    return ascii_is_alnum(c) || c == '.' || c == '-' || c == '_';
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
        if (c >= 0x80 || is_plain(c))
            continue;
        if (c == '\0' || !strchr("!\"$&'()*+,;=`{}~", c))
            return host;
        kept = span_skip(host, i);
    }
    if (kept.len < host.len || (host.len && span_at(host, 0) < 0x80 && !is_plain(host.ptr[0])))
        span_cut(&kept, '.');
    return kept;
}

static struct found_host *add_unusual_host(const struct link *link, struct span spelling)
{
    struct buffer decoded = {0};
    struct buffer visible = {0};
    struct found_host *host = NULL;
    text_add_percent_decoded(&decoded, spelling);
    struct span name = without_odd_labels(buffer_span(&decoded));
    /* Joiners count in some scripts. Elsewhere browsers refuse them, and older clients drop them.
     */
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
    struct found_host *host = span_count(spelling, is_plain) == spelling.len
                                  ? findings_add_host(link->findings, spelling, link->role)
                                  : add_unusual_host(link, spelling);
    if (host && link->trace)
        trace_host(link, host);
    return host;
}

void link_add_page(const struct link *link, const struct found_host *host, struct span tail)
{
    if (host && link->is_followed &&
        !contacts_add_page(&link->findings->contacts, host->name, tail))
        link->findings->limits |= LIMIT_MEMORY;
}

void link_add_address(void *link, struct span local, struct span domain)
{
    const struct link *self = link;
    const struct found_host *host = link_add_host(self, domain);
    if (host && self->is_followed &&
        !contacts_add_address(&self->findings->contacts, local, host->name))
        self->findings->limits |= LIMIT_MEMORY;
}

static void add_encoded_addresses(struct link link, struct span encoded)
{
    struct buffer list = {0};
    text_add_percent_decoded(&list, encoded);
    address_list_read(buffer_span(&list), link_add_address, &link, &link.findings->limits);
    note_and_free(&link.findings->limits, &list);
}

void link_add_mailto(const struct link *link, struct span tail)
{
    struct link mailto = link_as(*link, ROLE_MAILTO);
    tail = span_skip(tail, span_count(tail, url_is_slash));
    struct span recipients = span_cut(&tail, '?');
    /* Senders often write "&subject=" for "?subject=". */
    size_t at = span_find(recipients, '@');
    recipients = span_first(recipients, at + span_find_any(span_skip(recipients, at), "&#/"));
    add_encoded_addresses(mailto, recipients);
    while (tail.len) {
        struct span field = span_cut(&tail, '&');
        if (span_take_nocase(&field, "to=") || span_take_nocase(&field, "cc=") ||
            span_take_nocase(&field, "bcc="))
            add_encoded_addresses(mailto, field);
    }
}
