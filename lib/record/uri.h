/*
 * Judges a URI that a stranger published, and gives it back in a form that is safe in a header. One
 * that is malformed or unsafe comes back as a fault instead. Nothing is ever fetched.
 */
#ifndef RECORD_URI_H
#define RECORD_URI_H

#include "base/buffer.h"
#include "record/fault.h"

/* In order of preference. */
enum scheme { SCHEME_HTTPS, SCHEME_HTTP, SCHEME_MAILTO, SCHEME_TEL, SCHEME_FTP, SCHEME_OTHER };

enum scheme uri_scheme(struct span uri);

/*
 * Accepts one absolute URI or IRI whose scheme is `last_allowed` or an earlier one. With FAULT_NONE
 * it has added the URI to `out`, in visible ASCII without quote or backslash, with an A-label host.
 */
enum fault uri_check(struct span text, enum scheme last_allowed, struct buffer *out);

/* Adds each host that a URI from uri_check leads to, and a space after each. */
void uri_add_hosts(struct buffer *hosts, struct span uri);

#endif
