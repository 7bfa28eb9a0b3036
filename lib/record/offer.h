/*
 * Gathers the prices, contacts and notes from all the records at one `_for-sale` name. A faulty
 * record becomes a `problem`, and the others still count. Every list is sorted, so nothing depends
 * on the order in which DNS gave the records. Reading fails only when memory runs out.
 */
#ifndef RECORD_OFFER_H
#define RECORD_OFFER_H

#include "record/fault.h"
#include "record/price.h"

/* A record with faults or warnings. */
struct problem {
    unsigned faults;    /* a set, with the bit 1 << fault for each */
    const char *record; /* the record's text with zone-file escapes */
};

struct texts {
    const char **items;
    size_t count;
};

struct offer {
    struct price *prices; /* the first is the one for the header */
    size_t price_count;
    struct texts uris;  /* furi that are safe to show, in ASCII, the preferred one first */
    struct texts hosts; /* those that the uris lead to */
    struct texts notes; /* ftxt, as safe UTF-8 */
    struct texts codes; /* fcod, with zone-file escapes */
    struct problem *problems;
    size_t problem_count;
    unsigned flags; /* FLAG_MALFORMED and FLAG_UNSAFE_URI */
    bool is_cut;    /* there was no room for some records */
};

/* True if any of these TXT RDATAs starts with the version tag. */
bool offer_exists(const struct span *rdata, size_t count);

/*
 * Reads the TXT RDATAs of a dns_answer, until they would take more than about `room` bytes to show.
 * Contacts and prices are read first. The offer lives in the arena. False when out of memory.
 */
bool offer_read(struct offer *offer, const struct span *rdata, size_t count, size_t room,
                struct arena *arena);

#endif
