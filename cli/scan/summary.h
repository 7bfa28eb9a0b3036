/*
 * Sums up a scan for --summary: how many messages had each status and each flag, and the domains
 * and senders behind most of them. Memory follows the number of distinct names. Start from {0}.
 */
#ifndef CLI_SCAN_SUMMARY_H
#define CLI_SCAN_SUMMARY_H

#include "check/result.h"
#include "cli/registry.h"

/* There is a group of messages for each flag, and these two. */
enum { ANY_LISTING = FLAG_COUNT, UNLISTED_LOOKALIKE, GROUP_COUNT };

struct scan_summary {
    size_t statuses[STATUS_COUNT], skipped;
    struct group {
        size_t messages;
        struct registry domains;
        struct registry senders;
    } groups[GROUP_COUNT];
};

void scan_summary_add(struct scan_summary *summary, const struct result *result);

void scan_summary_print(const struct scan_summary *summary);
void scan_summary_free(struct scan_summary *summary);

#endif
