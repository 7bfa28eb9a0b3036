/* Finds the URLs that are carried in another URL's path, query or fragment. Nothing is fetched. */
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
