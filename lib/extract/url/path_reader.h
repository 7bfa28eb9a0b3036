/* Reads what follows a URL's authority, however long, through a window of bounded size. */
#ifndef EXTRACT_URL_PATH_READER_H
#define EXTRACT_URL_PATH_READER_H

#include "extract/link.h"

enum { URL_WINDOW = 32768 };

/* Start from {0}. One reader serves any number of URLs in turn. */
struct tail_reader {
    struct link link;
    const struct found_host *host; /* NULL if there is none, or once the window has moved */
    struct buffer window;
};

void tail_reader_begin(struct tail_reader *reader, const struct link *link,
                       const struct found_host *host);
void tail_reader_write(struct tail_reader *reader, struct span bytes);

/* Bytes at the end that are among `punctuation` belong to the sentence around the URL. */
void tail_reader_end(struct tail_reader *reader, const char *punctuation);

void tail_reader_free(struct tail_reader *reader);

/* The same for a tail that is all there. */
void tail_read(const struct link *link, const struct found_host *host, struct span tail);

#endif
