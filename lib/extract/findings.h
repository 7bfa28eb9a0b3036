/*
 * Collects what one message names: its hosts with their roles, and the contacts that it points a
 * reader to. All readers write here, from one thread at a time.
 *
 * Nothing returns an error. A limit that is reached, or a failed allocation, sets a bit in
 * `limits`, so that the check can say "unknown" instead of "no".
 */
#ifndef EXTRACT_FINDINGS_H
#define EXTRACT_FINDINGS_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/table.h"
#include "extract/contacts.h"
#include "names/suffix.h"
#include "result/flags.h"
#include "result/limits.h"
#include "result/roles.h"

/* Past MAX_HOSTS, each sender role may still add RESERVED_HOSTS. */
enum {
    MAX_HOSTS = 2000,
    RESERVED_HOSTS = 8,
    MOST_HOSTS = MAX_HOSTS + RESERVED_HOSTS * (ROLE_COUNT + 1),
};

struct found_host {
    struct table_entry entry;
    struct found_host *next; /* in order of first appearance */
    const char *name;
    const char *domain; /* the registrable domain inside `name`; NULL for a public suffix */
    unsigned roles;
    unsigned index; /* its place in that order, below MOST_HOSTS */
    bool known_suffix;
    bool masked; /* a link to it shows another registrable domain as its text */
};

/* Start from {.suffixes = ..., .arena = ...}. Both must outlive it. Hosts live in the arena. */
struct findings {
    const struct suffix_list *suffixes;
    struct arena *arena;
    struct found_host *first;
    struct found_host *last;
    struct table hosts;
    unsigned limits; /* the enum limit bits that were hit */
    unsigned unread; /* the enum unread bits for the parts that could not be read */
    int64_t work;    /* counted against the budget of mail/quota.h */
    struct contacts contacts;
    /* If set, gets a line "HOST PATH" for each page that a reader can follow. It is not owned. */
    struct stream *page_copy;
    struct table spellings; /* hosts as written in Unicode, so that each is converted once */
    struct table urls;      /* hashes of the URLs that were read, so that repeats are skipped */
    uint8_t reserve_used[ROLE_COUNT + 1]; /* of RESERVED_HOSTS, for each sender role */
};

/* True once the message has too many hosts or has cost too much. Only senders are read after it. */
static inline bool findings_are_closed(const struct findings *findings)
{
    return findings->limits & (LIMIT_HOSTS | LIMIT_WORK);
}

/*
 * Adds a host with these roles, or adds the roles if it is known. `text` is as host_parse takes it.
 * Returns NULL if it is no DNS name of two or more labels, or if a limit keeps it out. Senders have
 * a reserve, so that a flood of other hosts cannot hide them.
 */
struct found_host *findings_add_host(struct findings *findings, struct span text, unsigned roles);

/*
 * Remembers a URL, as long as there is room, and returns true if it was remembered before.
 * `context` stands for all else that decides what the URL gives, such as its role.
 */
bool findings_repeat_url(struct findings *findings, struct span url, uint64_t context);

void findings_free(struct findings *findings);

#endif
