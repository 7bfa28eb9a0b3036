/*
 * Counts the messages of a report, each of them once, however many lines there are about it.
 *
 * Lines are about the same message if they have the same Message-ID and the same From and link
 * hosts. The hosts matter because a sender can use one Message-ID for different mails. A message
 * counts once for each time that a server took it in under a queue ID, and once in all if it is
 * only known from scans of stored copies. Without a Message-ID, a line can only be matched by its
 * server and queue ID, or by its source.
 *
 * Exact counting needs a record of every message. Those wait in a spill (spill.h), so that memory
 * does not follow the number of lines. Start from {0}.
 */
#ifndef CLI_REPORT_TALLY_H
#define CLI_REPORT_TALLY_H

#include "cli/report/row.h"
#include "cli/report/spill.h"

struct message_counts {
    size_t listed;  /* messages with a listing */
    size_t branded; /* of those, with a listed lookalike or own domain */
    size_t pitches; /* of those, with a pitch */
    size_t unknown; /* messages without a listing that could not be checked in full */
};

struct day {
    struct table_entry entry;
    time_t midnight;
    struct message_counts counts;
};

struct tally {
    /* These are set by tally_count. */
    size_t messages; /* whatever their status */
    time_t first;
    time_t last;
    struct message_counts counts;
    struct registry days; /* in order; only those with a listing or an unknown message */

    struct spill spill;
};

/* What tells a line's message from others. */
struct message_key {
    uint64_t message;
    uint32_t delivery; /* 0 for a stored copy */
};

/* `position` is the line's number. It keeps apart lines that have nothing else to identify them. */
struct message_key tally_key(const struct entry *entry, size_t position);

/*
 * Notes that a message named a row's domain, as `listing` says. For a message that named none, pass
 * NULL for both.
 */
void tally_add(struct tally *tally, struct message_key key, const struct entry *entry,
               struct row *row, const struct entry_listing *listing);

void tally_add_counts(struct message_counts *sum, struct message_counts more);

/* Fills in the tally's counts and those of the rows. */
void tally_count(struct tally *tally);

#endif
