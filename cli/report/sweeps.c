#include "cli/report/sweeps.h"

#include <assert.h>

#include "base/table.h"
#include "cli/need.h"

enum { LONGEST_PAUSE = 60 * 60 };

struct run {
    moment first;
    moment last;
    uint64_t fingerprint; /* the same for two copies of one run */
    bool is_repeated;     /* a later run asked about one of its names again */
};

static uint32_t run_count(const struct sweeps *sweeps)
{
    return (uint32_t)(sweeps->runs.len / sizeof(struct run));
}

static struct run *run_numbered(const struct sweeps *sweeps, uint32_t number)
{
    assert(number >= 1 && number <= run_count(sweeps));
    return (struct run *)(void *)sweeps->runs.data + (number - 1);
}

static bool is_pause(moment from, moment to)
{
    return moment_time(to) - moment_time(from) > LONGEST_PAUSE;
}

static uint64_t fingerprint_of(const struct entry *lookup)
{
    const uint64_t facts[] = {table_hash(lookup->looked_up), (uint64_t)lookup->checked_at,
                              lookup->listings ? table_hash(lookup->listings->prices) : 0};
    return table_hash(span_make(facts, sizeof facts));
}

uint32_t sweeps_add_lookup(struct sweeps *sweeps, const struct entry *lookup, moment when)
{
    struct run *run = sweeps->run_is_open ? run_numbered(sweeps, run_count(sweeps)) : NULL;
    if (run && !is_pause(run->last, when) && !is_pause(when, run->first)) {
        run->first = when < run->first ? when : run->first;
        run->last = moment_later(run->last, when);
        run->fingerprint += fingerprint_of(lookup);
        return run_count(sweeps);
    }
    const struct run next = {.first = when, .last = when, .fingerprint = fingerprint_of(lookup)};
    buffer_add(&sweeps->runs, span_make(&next, sizeof next));
    need(!sweeps->runs.failed);
    sweeps->run_is_open = true;
    return run_count(sweeps);
}

uint32_t sweeps_note_repeat(struct sweeps *sweeps, uint32_t first, uint32_t second)
{
    if (first == 0 ||
        run_numbered(sweeps, first)->fingerprint == run_numbered(sweeps, second)->fingerprint)
        return second;
    bool is_in_order = run_numbered(sweeps, first)->last < run_numbered(sweeps, second)->last;
    run_numbered(sweeps, is_in_order ? first : second)->is_repeated = true;
    return is_in_order ? second : first;
}

static int compare_runs(const void *left, const void *right)
{
    const struct run *a = left, *b = right;
    return (a->last > b->last) - (a->last < b->last);
}

moment sweeps_previous_end(struct sweeps *sweeps)
{
    uint32_t count = run_count(sweeps);
    if (count < 2)
        return 0;
    qsort(sweeps->runs.data, count, sizeof(struct run), compare_runs);
    moment start = run_numbered(sweeps, count)->first;
    while (--count) {
        const struct run *run = run_numbered(sweeps, count);
        if (run->is_repeated || is_pause(run->last, start))
            return run->last;
        start = run->first < start ? run->first : start;
    }
    return 0;
}
