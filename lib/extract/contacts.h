/*
 * Remembers the pages, mail addresses and phone numbers that a message points its reader to, so
 * that a record's `furi` can be looked for among them. Only hashes are kept. Each kind has a limit
 * of its own, so a table of figures cannot crowd out a link. Past the limit, contacts are dropped
 * and the set is marked as overflowed.
 */
#ifndef EXTRACT_CONTACTS_H
#define EXTRACT_CONTACTS_H

#include "base/arena.h"
#include "base/table.h"

enum { MAX_CONTACTS = 16384, PHONE_MIN_DIGITS = 7, PHONE_MAX_DIGITS = 18 };

enum contact_kind { CONTACT_PAGE, CONTACT_ADDRESS, CONTACT_PHONE, CONTACT_KINDS };

/* The key in a table that holds hashes, since the texts themselves are not needed. */
static inline struct span hash_key(const uint64_t *hash)
{
    return span_make(hash, sizeof *hash);
}

struct contact_set {
    struct table table;
    bool overflowed;
};

/* Start from {0}. */
struct contacts {
    struct contact_set sets[CONTACT_KINDS];
    struct arena arena;
};

/*
 * Hosts are as host_parse gives them. `path` is all of a URL after its authority. A number is its
 * digits, after a '+' if it was written with one. Each returns false when out of memory.
 */
bool contacts_add_page(struct contacts *contacts, const char *host, struct span path);
bool contacts_add_address(struct contacts *contacts, struct span local, const char *host);
bool contacts_add_phone(struct contacts *contacts, struct span number);

/* True if this http(s) URI's page, this mailto URI's address or this tel URI's number is one. */
bool contacts_have(const struct contacts *contacts, const char *uri);

/* True if contacts of this URI's kind were dropped, so that contacts_have cannot say "no". */
bool contacts_overflowed(const struct contacts *contacts, const char *uri);

void contacts_free(struct contacts *contacts);

#endif
