/*
 * Applies today's settings to a line that may have been written under others, so that a brand which
 * was added last week also shows in last month's mail:
 *
 *   - Names under `ignore_domains` are dropped.
 *   - If `protected_domains` is set, it alone decides what is an own domain or a lookalike. If
 *     it is not set, what the line says stands.
 *   - The hosts that are lookalikes and lie under no listing become the line's unlisted lookalikes.
 *
 * Start from {0} with the engines set. Only memory can fail. One thread at a time.
 */
#ifndef CLI_REPORT_READ_JUDGE_H
#define CLI_REPORT_READ_JUDGE_H

#include "base/table.h"
#include "check/engine.h"
#include "cli/report/read/entry.h"

struct judge {
    const struct engine *engine; /* today's settings; NULL stands for the defaults */
    /* If set, listings are filtered out unless they belong to, or imitate, a brand of this engine.
     */
    const struct engine *wanted;

    /* Matching a name with the brands is slow, so the verdicts on recent names are kept. */
    struct table recent;
    struct arena recent_arena;
};

/*
 * Changes the entry in place. It then also points into `arena` and into the engines. Returns false
 * when out of memory.
 */
bool judge_entry(struct judge *judge, struct entry *entry, struct arena *arena);

void judge_free(struct judge *judge);

#endif
