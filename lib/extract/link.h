/*
 * Adds a link's host, page or address to the findings under a role. Readers go through here because
 * a URL may spell its host with escapes and invisible characters, and because the hosts of an HTML
 * link are compared with those in its text. A failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_LINK_H
#define EXTRACT_LINK_H

#include "extract/findings.h"

/* The distinct hosts of one link's target, or of its text. Start from {0}. */
struct host_set {
    struct buffer hosts;
    uint8_t seen[MOST_HOSTS / 4 + 1]; /* two bits for each host: as a URL's own, and as embedded */
};

/* Says where a reader puts what it finds, and under which role. */
struct link {
    struct findings *findings;
    unsigned role;
    bool is_followed;           /* a person can follow it, so its page counts as a contact */
    struct host_set *collected; /* also gets each host; may be NULL */
};

static inline struct link link_for(struct findings *findings, unsigned role)
{
    bool is_followed = role & (ROLE_LINK | ROLE_MAILTO | ROLE_REPLY_TO);
    return (struct link){.findings = findings, .role = role, .is_followed = is_followed};
}

static inline struct link link_as(struct link link, unsigned role)
{
    link.role = role;
    return link;
}

/* Adds a host as a URL spells it. Returns NULL if it is no DNS name, or at a limit. */
struct found_host *link_add_host(const struct link *link, struct span spelling);

/* The same for a host that was found before. */
void link_add_known_host(const struct link *link, struct found_host *host);

/* Notes a page as a contact, if a reader can follow the link. `host` may be NULL. */
void link_add_page(const struct link *link, const struct found_host *host, struct span path);

/* An address_visitor whose context is a link. */
void link_add_address(void *link, struct span local, struct span domain);

/* Adds the recipients of a URI. `path` is all that follows "mailto:". */
void link_add_mailto(const struct link *link, struct span path);

/* If a link's text shows any domain, marks as masked each target whose domain it does not show. */
void host_set_mark_masked(const struct host_set *targets, struct host_set *shown);

void host_set_clear(struct host_set *collected);

#endif
