/*
 * Reads the path of a URL, by which this folder means all that follows the authority, with the
 * query and the fragment. The path is noted as a contact and searched for embedded URLs. It may
 * have any length, as it passes through a window of bounded size. A failed allocation sets
 * LIMIT_MEMORY.
 */
#ifndef EXTRACT_URL_PATH_READER_H
#define EXTRACT_URL_PATH_READER_H

#include "extract/link.h"

enum { URL_WINDOW = 32768 };

/* Start from {0}, and free `window` at the end. One reader serves any number of URLs in turn. */
struct path_reader {
    struct link link;
    const struct found_host *host; /* NULL if there is none, or once the window has moved */
    struct buffer window;
    size_t searched; /* bytes at the start of the window that hold no embedded URL to look for */
};

void path_reader_begin(struct path_reader *reader, const struct link *link,
                       const struct found_host *host);
void path_reader_write(struct path_reader *reader, struct span bytes);

/* Bytes at the end that are among `punctuation` belong to the sentence around the URL. */
void path_reader_end(struct path_reader *reader, const char *punctuation);

/* Reads a path that is all in memory, with no need for a reader. */
void path_read(const struct link *link, const struct found_host *host, struct span path);

#endif
