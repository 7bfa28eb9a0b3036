/* Reads what follows a URL's authority, however long, through a window of bounded size. */
#ifndef EXTRACT_URL_PATH_READER_H
#define EXTRACT_URL_PATH_READER_H

#include "extract/link.h"

enum { URL_WINDOW = 32768 };

/* Start from {0}. One reader serves any number of URLs in turn. */
struct path_reader {
    struct link link;
    const struct found_host *host; /* NULL if there is none, or once the window has moved */
    struct buffer window;
    size_t searched; /* bytes at the start of the window that hold no embedded URL to look for */
};

void path_reader_begin(struct path_reader *reader, const struct link *link,
                       const struct found_host *host);
void path_reader_write(struct path_reader *reader, struct span bytes);

/* Says that what was written so far has been searched for embedded URLs already. */
void path_reader_mark_searched(struct path_reader *reader);

/* Bytes at the end that are among `punctuation` belong to the sentence around the URL. */
void path_reader_end(struct path_reader *reader, const char *punctuation);

void path_reader_free(struct path_reader *reader);

/* The same for a path that is all there. */
void path_read(const struct link *link, const struct found_host *host, struct span path);

#endif
