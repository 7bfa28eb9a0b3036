#include "cli/scan/summary.h"

#include <stdio.h>

enum { MOST_SHOWN = 10 };

struct count {
    struct table_entry entry;
    struct count *next;
    size_t messages;
};

static bool count_name(struct counts *counts, const char *name, struct arena *arena)
{
    struct count *count = table_find(&counts->by_name, span_of(name));
    if (!count) {
        count = arena_alloc(arena, sizeof *count);
        const char *copy = arena_copy(arena, span_of(name));
        if (!count || !copy || !table_add(&counts->by_name, &count->entry, span_of(copy)))
            return false;
        count->next = counts->first;
        counts->first = count;
    }
    count->messages++;
    return true;
}

static const char *sender_of(const struct result *result)
{
    if (result->author)
        return result->author;
    return result->mail_from && *result->mail_from ? result->mail_from : "(no sender)";
}

static bool add_to_group(struct scan_summary *summary, unsigned index, const struct result *result)
{
    struct group *group = &summary->groups[index];
    size_t names = 0;
    bool ok = true;
    for (size_t i = 0; index == UNLISTED_LOOKALIKE && i < result->lookalike_count; i++, names++)
        ok &= count_name(&group->domains, result->lookalikes[i].domain, &summary->arena);
    for (size_t i = 0; i < result->found; i++) {
        if (index == ANY_LISTING || result->listings[i].flags & 1U << index) {
            ok &= count_name(&group->domains, result->listings[i].domain, &summary->arena);
            names++;
        }
    }
    group->messages += names > 0;
    return ok && (!names || count_name(&group->senders, sender_of(result), &summary->arena));
}

bool scan_summary_add(struct scan_summary *summary, const struct result *result)
{
    summary->skipped += result->is_skipped;
    summary->statuses[result->status] += !result->is_skipped;
    bool ok = true;
    for (unsigned index = 0; index < GROUP_COUNT; index++)
        ok &= add_to_group(summary, index, result);
    return ok;
}

static bool ranks_before(const struct count *first, const struct count *second)
{
    if (first->messages != second->messages)
        return first->messages > second->messages;
    return span_compare(first->entry.key, second->entry.key) < 0;
}

/* Returns the name that ranks after `last`, or the first for NULL. */
static const struct count *next_in_rank(const struct counts *counts, const struct count *last)
{
    const struct count *best = NULL;
    for (const struct count *count = counts->first; count; count = count->next)
        if ((!last || ranks_before(last, count)) && (!best || ranks_before(count, best)))
            best = count;
    return best;
}

static void print_most(const struct counts *counts, const char *noun, const char *group)
{
    printf("\n%s with %s\n", noun, group);
    const struct count *count = NULL;
    for (int shown = 0; shown < MOST_SHOWN && (count = next_in_rank(counts, count)); shown++)
        printf("%8zu  %.*s\n", count->messages, SPAN_ARGS(count->entry.key));
    if (counts->by_name.count > MOST_SHOWN)
        printf("%8s  and %zu more\n", "", counts->by_name.count - MOST_SHOWN);
}

static void print_group(const struct group *group, const char *name)
{
    if (group->messages) {
        print_most(&group->domains, "Domains", name);
        print_most(&group->senders, "Senders", name);
    }
}

void scan_summary_print(const struct scan_summary *summary)
{
    const struct group *groups = summary->groups;
    puts("Messages by status");
    const enum status statuses[] = {STATUS_YES, STATUS_NO, STATUS_UNKNOWN};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        printf("%8zu  %s\n", summary->statuses[statuses[i]], status_name(statuses[i]));
    if (summary->skipped)
        printf("%8zu  skipped\n", summary->skipped);
    puts("\nMessages by flag");
    for (unsigned flag = 0; flag < FLAG_COUNT; flag++)
        printf("%8zu  %s\n", groups[flag].messages, flag_names[flag]);
    printf("%8zu  (an unlisted lookalike)\n", groups[UNLISTED_LOOKALIKE].messages);

    /* Only the flags that an admin may want to overrule get their names. */
    const unsigned verdicts =
        FLAG_PITCH | FLAG_LOOKALIKE | FLAG_CONTACT_IMITATION | FLAG_OWN_DOMAIN;
    for (unsigned flag = 0; flag < FLAG_COUNT; flag++)
        if (verdicts & 1U << flag)
            print_group(&groups[flag], flag_names[flag]);
    print_group(&groups[UNLISTED_LOOKALIKE], "an unlisted lookalike");
    print_group(&groups[ANY_LISTING], "any listing");
}

void scan_summary_free(struct scan_summary *summary)
{
    for (unsigned index = 0; index < GROUP_COUNT; index++) {
        table_free(&summary->groups[index].domains.by_name);
        table_free(&summary->groups[index].senders.by_name);
    }
    arena_free(&summary->arena);
}
