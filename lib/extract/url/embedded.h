/*
 * Finds the URLs that are embedded in another URL's path, query or fragment, as redirectors and
 * click trackers embed their targets. The search is general. encodings.h opens the encodings,
 * hints.h judges names without a scheme, and wrappers.h has the few vendors that need more. Nothing
 * is fetched.
 *
 * Too many layers set LIMIT_REDIRECTS, an overlong authority LIMIT_LENGTH, and a failed allocation
 * LIMIT_MEMORY.
 */
#ifndef EXTRACT_URL_EMBEDDED_H
#define EXTRACT_URL_EMBEDDED_H

#include "extract/link.h"

/* Layers of encoding that are opened. A URL under more of them gives LIMIT_REDIRECTS. */
enum { MAX_WRAPPING = 12 };

/*
 * `host` is that of the outer URL, or NULL. If `is_open_ended`, the path goes on, and a host at its
 * very end is left for the next call, whose path must overlap this one.
 */
void embedded_search(const struct link *outer, const struct found_host *host, struct span path,
                     bool is_open_ended);

#endif
