/*
 * Chooses the latest few messages of a row, for the reader to look up. Like the counts (tally.h),
 * it takes each delivery of a message, or else one of its stored copies. The outcome does not
 * depend on the order of the lines. Start from {0}.
 */
#ifndef CLI_REPORT_SAMPLES_H
#define CLI_REPORT_SAMPLES_H

#include "base/buffer.h"
#include "cli/report/ranking.h"
#include "cli/report/read/entry.h"

enum { SAMPLES_KEPT = 3 };

/* The text of a sample has these fields, each followed by a tab, and then the message's number. */
struct sample {
    struct span queue_id;
    struct span by;
    struct span source;
    struct span client;
    struct span from;
    struct span subject;
};

struct samples {
    struct ranking chosen; /* only the deliveries, until samples_choose */
    struct ranking copies;
};

/* `message` is the same number for all lines about one message. */
void samples_add(struct samples *samples, const struct entry *entry, uint64_t message,
                 struct buffer *scratch);

/* Call it once, after the last line. */
void samples_choose(struct samples *samples);

struct sample sample_of(struct span text);

#endif
