#include "cli/report/answers.h"

#include <assert.h>

#include "check/plan.h"
#include "names/placement.h"

enum { MAX_RECENT_NAMES = 8192 };

/* A record in the spill is this struct, cut off after the last byte of the name. */
struct record {
    struct answer answer;
    uint8_t name_len;
    char name[HOST_MAX];
};

struct recent_name {
    struct table_entry entry;
    moment last_before_boundary;
    moment last_after_boundary;

    /* These describe the name within the last message that had it. */
    size_t message;
    struct recent_name *next_in_message;
    const struct recent_name *above; /* one level closer to the registrable domain */
    bool is_listed;
};

/* The distinct names that a check asks about for one message. */
struct asked_names {
    struct recent_name *first;
    size_t count;
};

void answers_add(struct answers *answers, struct span name, struct answer answer)
{
    assert(name.len <= HOST_MAX);
    struct record record = {.answer = answer, .name_len = (uint8_t)name.len};
    memcpy(record.name, name.ptr, name.len);
    spill_add(&answers->spill, table_hash(name),
              span_make(&record, offsetof(struct record, name) + name.len));
}

static void spill_recent_names(struct answers *answers)
{
    for (size_t i = 0; i < answers->recent.count; i++) {
        const struct recent_name *name = answers->recent.items[i];
        const moment moments[] = {name->last_before_boundary, name->last_after_boundary};
        for (size_t j = 0; j < COUNT_OF(moments); j++)
            if (moments[j])
                answers_add(answers, name->entry.key, (struct answer){.when = moments[j]});
    }
    registry_free(&answers->recent);
}

/* Follows check/plan.c: a host's registrable domain is asked, and a few levels below that. */
static void add_names_of_host(struct answers *answers, struct asked_names *asked,
                              const struct entry_host *host, const struct settings *settings)
{
    unsigned last_level = !settings || settings->subdomains ? PLAN_LOWER_LEVELS : 0;
    struct span text = host->domain;
    const struct recent_name *above = NULL;
    for (unsigned level = 0; text.len && level <= last_level; level++) {
        struct recent_name *name = registry_get(&answers->recent, text, sizeof *name);
        const char *key = name->entry.key.ptr;
        /* Below a name that a check never looks up, it looks up nothing either. */
        if (!name->message &&
            (!name_can_be_listed(key) || (settings && settings_ignore(settings, key))))
            return;
        if (name->message != answers->messages) {
            name->message = answers->messages;
            name->above = above;
            name->is_listed = false;
            name->next_in_message = asked->first;
            asked->first = name;
            asked->count++;
        }
        above = name;
        text = text.len < host->name.len ? host_level_below(text, host->name) : span_of("");
    }
}

/* A line leaves out the listing of a name that only repeats the records of a name above it. */
static bool may_be_listed(const struct recent_name *name)
{
    while (name && !name->is_listed)
        name = name->above;
    return name != NULL;
}

void answers_add_message(struct answers *answers, const struct entry *entry, moment when,
                         moment boundary, const struct settings *settings)
{
    /* A line that says "yes" but shows no listing may have been edited, and proves nothing. */
    if (entry_is_incomplete(entry) || (entry->status == STATUS_YES && !entry->listings))
        return;
    struct asked_names asked = {0};
    answers->messages++;
    for (const struct entry_host *host = entry->hosts; host; host = host->next)
        add_names_of_host(answers, &asked, host, settings);
    for (const struct entry_listing *listing = entry->listings; listing; listing = listing->next) {
        struct recent_name *name = table_find(&answers->recent.table, listing->domain);
        if (name)
            name->is_listed = true;
    }
    /* With fewer answers than names, the line was written under settings that left some out. */
    if (entry->checked >= asked.count) {
        for (struct recent_name *name = asked.first; name; name = name->next_in_message) {
            moment *last =
                when < boundary ? &name->last_before_boundary : &name->last_after_boundary;
            if (!may_be_listed(name))
                *last = moment_later(*last, when);
        }
    }
    if (answers->recent.count >= MAX_RECENT_NAMES)
        spill_recent_names(answers);
}

void answers_replay(struct answers *answers, answer_visitor *visit, void *context)
{
    struct buffer records = {0};
    spill_recent_names(answers);
    for (size_t bin = 0; bin < SPILL_BINS; bin++) {
        spill_read(&answers->spill, bin, &records);
        for (struct span rest = buffer_span(&records); rest.len;) {
            struct record record;
            struct span head = span_take_first(&rest, offsetof(struct record, name));
            memcpy(&record, head.ptr, head.len);
            visit(context, span_take_first(&rest, record.name_len), record.answer);
        }
    }
    buffer_free(&records);
}

void answers_free(struct answers *answers)
{
    registry_free(&answers->recent);
    spill_free(&answers->spill);
}
