/*
 * Brings host names into the one form that the rest of the library uses: lower-case A-labels
 * without a final dot. Invalid text and a failed allocation are told apart by the result. All
 * functions are thread-safe.
 */
#ifndef NAMES_HOST_H
#define NAMES_HOST_H

#include "base/buffer.h"
#include "base/table.h"

enum { HOST_MAX = 253, HOST_SIZE = HOST_MAX + 1, LABEL_MAX = 63 };

enum host_kind {
    HOST_NAME,    /* a DNS name, perhaps of a single label */
    HOST_ADDRESS, /* an IP address in any spelling */
    HOST_INVALID,
    HOST_NO_MEMORY,
};

/*
 * Reads UTF-8 text as a browser reads a URL's host once percent-escapes are decoded (UTS 46).
 * `name` is filled only for HOST_NAME, and then holds only a-z, 0-9, '-', '_' and '.'.
 */
enum host_kind host_parse(struct span text, char name[HOST_SIZE]);

/* Adds the name with its A-labels as U-labels, safe to show. */
void host_add_unicode(struct buffer *out, const char *name);

/* True if `name` is `domain` or lies below it. */
bool host_is_within(const char *name, const char *domain);
bool host_span_is_within(struct span name, struct span domain);

/* Returns the name without its first label, as a pointer into it, or NULL for a single label. */
const char *host_parent(const char *name);

/* Returns the end of `host` that has one label more than `name`, a shorter end of it. */
struct span host_level_below(struct span name, struct span host);

/* True if `name`, or a name above it, is a key of `domains`. */
bool host_is_among(const char *name, const struct table *domains);

#endif
