/*
 * Remembers the DNS answers that can only be judged once all logs are read: that a name was not
 * listed, and the lookups of sweeps. Logs come in any order, so "not listed" may be read long
 * before the line that makes the name a row of the report. Most names never become rows, which is
 * why the answers wait in a spill (spill.h) and not in memory. Start from {0}.
 *
 * A message's line names its listings, but not the names that proved not to be listed. Those are
 * worked out from its hosts, and only if the line's counts prove that every one of them got an
 * answer.
 */
#ifndef CLI_REPORT_ANSWERS_H
#define CLI_REPORT_ANSWERS_H

#include "cli/registry.h"
#include "cli/report/moment.h"
#include "cli/report/read/entry.h"
#include "cli/report/spill.h"

struct answer {
    moment when;
    uint32_t run; /* for a lookup, the number of its run (sweeps.h); 0 for a message */
    bool is_listed;
};

struct answers {
    struct spill spill;
    /* The same names occur in many messages, so their latest answers are gathered here first. */
    struct registry recent;
    size_t messages;
};

void answers_add(struct answers *answers, struct span name, struct answer answer);

/*
 * Adds the names that a message's line proves not to be listed. Of a name's many such answers, at
 * least the latest one before `boundary` and the latest one of all are kept. `settings` say which
 * names a check asks about; NULL stands for the defaults.
 */
void answers_add_message(struct answers *answers, const struct entry *entry, moment when,
                         moment boundary, const struct settings *settings);

typedef void answer_visitor(void *context, struct span name, struct answer answer);

/* Visits every answer, in no particular order. */
void answers_replay(struct answers *answers, answer_visitor *visit, void *context);

void answers_free(struct answers *answers);

#endif
