/*
 * Ends the program with EX_OSERR when memory runs out. This is for commands whose output would
 * mislead if a part were missing, and never for one that passes mail on.
 */
#ifndef CLI_NEED_H
#define CLI_NEED_H

#include <stdlib.h>
#include <sysexits.h>

#include "cli/cli.h"
#include "names/host.h"

static inline void need(bool has_memory)
{
    if (!has_memory)
        exit(cli_error(EX_OSERR, "out of memory"));
}

static inline void *or_exit(void *allocated)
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
