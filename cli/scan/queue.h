/*
 * Holds the scanned messages that wait for DNS, and delivers their results in the order in which
 * they came. It cannot fail: with too many messages or lookups, it waits for the oldest.
 * Start from {0}, with `deliver` and `context` set.
 */
#ifndef CLI_SCAN_QUEUE_H
#define CLI_SCAN_QUEUE_H

#include "base/buffer.h"
#include "check/check.h"

enum { QUEUE_MAX_MESSAGES = 256 };

struct queued {
    struct check *check;
    struct buffer source;
    size_t lookups; /* that were unanswered when last counted */
};

struct queue {
    void (*deliver)(void *context, const struct result *result);
    void *context;
    struct queued ring[QUEUE_MAX_MESSAGES];
    size_t first;
    size_t count;
    size_t lookups;
};

/* Takes over a check that has been fed, and its source. Waits for older ones if need be. */
void queue_add(struct queue *queue, struct queued message);

/* Waits for all the messages, and delivers their results. */
void queue_drain(struct queue *queue);

#endif
