/* What one message has used up of its limits. Start from {.limits = ...}. */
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

struct quota {
    unsigned *limits; /* where the enum limit bits that are hit go */
    size_t parts;
    size_t converters; /* calls of iconv_open, the slow ones counted many times */
    size_t inflated;   /* bytes out of PDF streams */
    size_t redecoded;  /* bytes out of encoded messages deep inside other encoded messages */
};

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
