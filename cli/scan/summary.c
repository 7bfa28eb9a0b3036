#include "cli/scan/summary.h"

#include <stdio.h>

enum { MOST_SHOWN = 10 };

struct count {
    struct table_entry entry;
    size_t messages;
};

static void count_name(struct registry *counts, const char *name)
{
    struct count *count = registry_get(counts, span_of(name), sizeof *count);
    count->messages++;
}

static const char *sender_of(const struct result *result)
{
    if (result->author)
        return result->author;
    return result->mail_from && *result->mail_from ? result->mail_from : "(no sender)";
}

static void add_to_group(struct scan_summary *summary, unsigned index, const struct result *result)
{
    struct group *group = &summary->groups[index];
    size_t names = 0;
    for (size_t i = 0; index == UNLISTED_LOOKALIKE && i < result->lookalike_count; i++, names++)
        count_name(&group->domains, result->lookalikes[i].domain);
    for (size_t i = 0; i < result->found; i++) {
        if (index == ANY_LISTING || result->listings[i].flags & 1U << index) {
            count_name(&group->domains, result->listings[i].domain);
            names++;
        }
    }
    group->messages += names > 0;
    if (names)
        count_name(&group->senders, sender_of(result));
}

void scan_summary_add(struct scan_summary *summary, const struct result *result)
{
    summary->skipped += result->is_skipped;
    summary->statuses[result->status] += !result->is_skipped;
    for (unsigned index = 0; index < GROUP_COUNT; index++)
        add_to_group(summary, index, result);
}

static int compare_counts(const void *left, const void *right)
{
    const struct count *a = *(struct count *const *)left, *b = *(struct count *const *)right;
    if (a->messages != b->messages)
        return a->messages > b->messages ? -1 : 1;
    return span_compare(a->entry.key, b->entry.key);
}

static void print_most(const struct registry *counts, const char *noun, const char *group)
{
    printf("\n%s with %s\n", noun, group);
    qsort(counts->items, counts->count, sizeof(void *), compare_counts);
    for (size_t i = 0; i < counts->count && i < MOST_SHOWN; i++) {
        const struct count *count = counts->items[i];
        printf("%8zu  %s\n", count->messages, count->entry.key.ptr);
    }
    if (counts->count > MOST_SHOWN)
        printf("%8s  and %zu more\n", "", counts->count - MOST_SHOWN);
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
        registry_free(&summary->groups[index].domains);
        registry_free(&summary->groups[index].senders);
    }
}
