/*
 * A report that lacks a line would mislead, so when memory runs out it ends the program, with
 * EX_OSERR. Nothing else in this folder has to handle a failed allocation.
 */
#ifndef CLI_REPORT_NEED_H
#define CLI_REPORT_NEED_H

#include <stdlib.h>
#include <sysexits.h>

#include "cli/cli.h"
#include "names/host.h"

static inline void need(bool has_memory)
{
    if (!has_memory)
        exit(cli_error(EX_OSERR, "out of memory"));
}

static inline void *need_block(void *allocated)
{
    need(allocated != NULL);
    return allocated;
}

/* Returns all that was added to the buffer. */
static inline struct span need_span(const struct buffer *buffer)
{
    need(!buffer->failed);
    return buffer_span(buffer);
}

/* As host_parse. Returns true if the text is a name. */
static inline bool need_host(struct span text, char name[HOST_SIZE])
{
    enum host_kind kind = host_parse(text, name);
    need(kind != HOST_NO_MEMORY);
    return kind == HOST_NAME;
}

#endif
