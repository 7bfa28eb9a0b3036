/*
 * What a report needs of one audit-log line (docs/json.md). Nothing in the line is trusted: all
 * text comes out safe (base/text.h), so tabs and line ends are free to serve as separators. Keys,
 * roles and flags that this version does not know are passed over.
 */
#ifndef REPORT_READ_ENTRY_H
#define REPORT_READ_ENTRY_H

#include "base/arena.h"
#include "check/result.h"

/* How every entry starts. It cannot stand inside one, where a string's quotes are escaped. */
#define ENTRY_START "{\"v\":"

enum { DKIM_RESULT_COUNT = 4 };
extern const char *const dkim_result_names[DKIM_RESULT_COUNT + 1];

struct entry_listing {
    struct entry_listing *next;
    struct span domain;
    unsigned roles;
    unsigned flags;
    unsigned dkim; /* bit i stands for dkim_result_names[i] */
    struct span brand;
    struct span lookalike;
    struct span prices;   /* a line for each: currency, tab, amount */
    struct span contacts; /* a line for each furi */
    struct span notes;    /* a line for each ftxt */
};

struct entry {
    time_t time;
    enum status status;
    struct span by;
    struct span queue_id;
    struct span source;
    struct entry_listing *listings;
    bool has_invalid_bytes; /* the line was not UTF-8, so some text was replaced */
};

enum entry_verdict { ENTRY_VALID, ENTRY_DAMAGED, ENTRY_TOO_NEW, ENTRY_NO_MEMORY };

/* The entry lives in the arena, which also keeps the parser's scratch memory until it is freed. */
enum entry_verdict entry_parse(struct entry *entry, struct span json, struct arena *arena);

#endif
