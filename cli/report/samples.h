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

/*
 * A sample's text has queue_id, by, source, client, from and subject, each followed by a tab, and
 * then the message's number.
 */
struct samples {
    struct ranking chosen; /* only the deliveries, until samples_choose */
    struct ranking copies;
};

/* `message` is the same number for all lines about one message. */
void samples_add(struct samples *samples, const struct entry *entry, uint64_t message,
                 struct buffer *scratch);

/* Call it once, after the last line. */
void samples_choose(struct samples *samples);

#endif
