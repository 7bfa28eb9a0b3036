/*
 * Reads the URLs that a document marks as such (an href, a url(), a PDF action) as a browser does.
 * They come in pieces and may have any length, as padding is squeezed out when it arrives.
 *
 * An invalid URL gives no host. An overlong mailto: URL or media type sets LIMIT_LENGTH, and a
 * failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_URL_READER_H
#define EXTRACT_URL_READER_H

#include "extract/url/path_reader.h"
#include "mail/stream.h"

/* What the URLs of one document share. Start with `open_data` and its context, or from {0}. */
struct url_scope {
    /* Returns the stream for the payload of a data: URI, given what stands before its comma. */
    struct stream *(*open_data)(void *context, struct span media_type);
    void *context;
    bool has_base;
    struct found_host *base_host;
    struct buffer base; /* the base's scheme, a colon and its directory */
    /* The roles of the relative URLs that came before the base. Its host gets them too. */
    unsigned relative_roles;
    uint64_t base_hash;       /* tells this base from those of other documents */
    struct buffer outer_base; /* the part's own URL, which is the base if the document names none */
};

/* Call at the end of the document. */
void url_scope_finish(struct url_scope *scope, struct findings *findings);
void url_scope_free(struct url_scope *scope);

/* Start from {.scope = ...}. One reader serves any number of URLs in turn. */
struct url_reader {
    struct url_scope *scope;
    struct link link;
    enum { URL_IDLE, URL_IN_START, URL_IN_PATH, URL_IN_PAYLOAD } state;
    struct buffer start;
    struct path_reader path;
    struct stream *payload;
};

/*
 * A URL that is read in this role sets the scope's base. Its host gets the roles of the relative
 * URLs that are resolved against it.
 */
enum { ROLE_OF_BASE = 0 };

void url_reader_begin(struct url_reader *reader, struct link link);

/* Forgets a URL that was begun. */
void url_reader_drop(struct url_reader *reader);

/* Both do nothing unless a URL was begun. */
void url_reader_write(struct url_reader *reader, struct span bytes);
void url_reader_end(struct url_reader *reader);

void url_reader_free(struct url_reader *reader);

#endif
