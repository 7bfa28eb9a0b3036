/*
 * The limits on what reading one message may cost, and how much of each the message has used.
 * Reaching a limit is never an error. It sets a bit in `limits`, which the user sees in `partial`.
 */
#ifndef MAIL_QUOTA_H
#define MAIL_QUOTA_H

#include "base/buffer.h"
#include "result/limits.h"

enum {
    MAX_DEPTH = 100,
    MAX_PARTS = 10000,
    MAX_CONVERTERS = 2 * MAX_PARTS,
    MAX_INFLATED = 32 << 20,
    MAX_REDECODED = 16 << 20,
};

/*
 * The budget of work. Readers count what they do instead of reading a clock, so a message always
 * gives the same result. One unit is about a nanosecond on the machine of docs/architecture.md. A
 * message starts with FREE_WORK, and earns WORK_PER_BYTE more for each of its bytes that is read.
 */
enum { FREE_WORK = 170 * 1000 * 1000, WORK_PER_BYTE = 24 };

/* Start from {.limits = ..., .work = ...}. */
struct quota {
    unsigned *limits; /* receives the enum limit bit of each limit that is reached */
    int64_t *work;    /* the work done, less what was earned; NULL if work is not counted */
    size_t parts;
    size_t converters; /* calls of iconv_open; one that loads a module counts as many */
    size_t inflated;   /* bytes inflated from PDF streams */
    size_t redecoded;  /* bytes decoded from messages that lie deep inside other encoded messages */
};

/* LIMIT_WORK stays set once the budget was overdrawn, whatever is earned after that. */
static inline void quota_earn(struct quota *quota, size_t message_bytes)
{
    if (quota->work)
        *quota->work -= (int64_t)message_bytes * WORK_PER_BYTE;
}

/* Adds `work` to what a message has spent, and sets LIMIT_WORK if that overdraws its budget. */
static inline void budget_spend(int64_t *spent, unsigned *limits, size_t work)
{
    *spent += (int64_t)work;
    if (*spent > FREE_WORK)
        *limits |= LIMIT_WORK;
}

/* Counts work that is about to be done. Returns false if the caller should stop reading instead. */
static inline bool quota_spend(struct quota *quota, size_t work)
{
    if (quota->work)
        budget_spend(quota->work, quota->limits, work);
    return !(*quota->limits & LIMIT_WORK);
}

/* A buffer that could not grow has lost input, and the result must say so. */
static inline void note_if_failed(unsigned *limits, const struct buffer *buffer)
{
    if (buffer->failed)
        *limits |= LIMIT_MEMORY;
}

static inline void note_and_free(unsigned *limits, struct buffer *buffer)
{
    note_if_failed(limits, buffer);
    buffer_free(buffer);
}

#endif
