/*
 * Parses one JSON line (docs/commands.md) into what a report needs of it. The line is either a
 * message's, from the audit log or `forsale scan`, or a lookup's. Nothing in it is trusted: all
 * text comes out safe (base/text.h), so tabs and line ends are free to serve as separators. Keys,
 * roles and flags that this version does not know are passed over. A line that cannot be used gets
 * a verdict that says why.
 */
#ifndef CLI_REPORT_READ_ENTRY_H
#define CLI_REPORT_READ_ENTRY_H

#include "base/arena.h"
#include "check/result.h"

/*
 * Every entry starts with this text. It cannot occur inside an entry, because quotes in strings are
 * escaped, so it shows where a whole entry follows a torn one.
 */
#define ENTRY_START "{\"v\":"

enum { BRAND_FLAGS = FLAG_LOOKALIKE | FLAG_OWN_DOMAIN, DKIM_RESULT_COUNT = 4 };
extern const char *const dkim_result_names[DKIM_RESULT_COUNT + 1];

struct entry_host {
    struct entry_host *next;
    struct span name;   /* at most HOST_MAX bytes */
    struct span domain; /* the registrable domain at the end of `name`, or empty */
    unsigned roles;
    struct span brand; /* the protected domain that it imitates without being listed */
    struct span lookalike;
    struct span lookalike_name; /* the end of `name` that imitates, if that is not `domain` */
};

struct entry_listing {
    struct entry_listing *next;
    struct span domain;
    unsigned roles;
    unsigned flags;
    unsigned reasons;
    unsigned dkim; /* bit i stands for dkim_result_names[i] */
    struct span brand;
    struct span lookalike;
    struct span prices;   /* a line for each: currency, tab, amount */
    struct span contacts; /* a line for each furi */
    struct span notes;    /* a line for each ftxt */
    bool is_filtered_out; /* by judge.h: it has nothing to do with the brands that were asked for */
};

struct entry {
    time_t time;       /* when the message arrived; for a lookup, the same as `checked_at` */
    time_t checked_at; /* when DNS was asked; 0 if the line does not say */
    enum status status;
    struct span looked_up; /* the name of a lookup; empty for a message */
    struct span by;
    struct span queue_id;
    struct span source;
    struct span message_id;
    struct span client;
    struct span from;
    struct span subject;
    uint64_t checked;
    uint64_t failed;
    uint64_t skipped;
    unsigned limits;
    bool has_invalid_bytes; /* the line was not UTF-8, so some text was replaced */
    struct entry_host *hosts;
    struct entry_listing *listings;
    struct entry_listing *withheld; /* what only some recipients' brands found; without offers */
    struct entry_listing *unlisted_lookalikes; /* filled in by judge.h; they have no offer */
};

enum entry_verdict { ENTRY_VALID, ENTRY_DAMAGED, ENTRY_TOO_NEW };

/* The entry points into `json` and into the arena. */
enum entry_verdict entry_parse(struct entry *entry, struct span json, struct arena *arena);

/* Returns true if the message may have named more listed domains than its line shows. */
bool entry_is_incomplete(const struct entry *entry);

#endif
