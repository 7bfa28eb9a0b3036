/*
 * Applies today's settings to a line that may have been written under others, so that a brand which
 * was added last week also shows in last month's mail:
 *
 *   - Names under `ignore_domains` are dropped.
 *   - If `protected_domains` is set, it alone decides what is an own domain or a lookalike. If
 *     it is not set, what the line says stands.
 *   - The hosts that are lookalikes and lie under no listing become the line's unlisted lookalikes.
 *   - The client is dropped unless `audit_fields` asks for it.
 *
 * Start from {0} with the engines set.
 */
#ifndef CLI_REPORT_READ_JUDGE_H
#define CLI_REPORT_READ_JUDGE_H

#include "cli/registry.h"
#include "cli/report/read/entry.h"

struct judge {
    const struct engine *engine; /* today's settings; NULL stands for the defaults */
    /* If set, listings are filtered out unless they are or imitate a brand of this engine. */
    const struct engine *wanted;

    /* Matching a name with the brands is slow, so the verdicts on recent names are kept. */
    struct registry recent;
};

/* Changes the entry in place. It then also points into `arena` and into the engines. */
void judge_entry(struct judge *judge, struct entry *entry, struct arena *arena);

#endif
