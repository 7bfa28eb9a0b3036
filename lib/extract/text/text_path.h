/*
 * Reads the path of a URL in running text, where only punctuation and white space show its end. A
 * failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_TEXT_TEXT_PATH_H
#define EXTRACT_TEXT_TEXT_PATH_H

#include "extract/url/path_reader.h"

/* Start from {0}. One reader serves any number of URLs in turn. */
struct text_path {
    struct path_reader reader;
    size_t open_brackets;
    char last_byte;
};

/* `first` is the character that ended the authority. `host` may be NULL. */
void text_path_begin(struct text_path *path, const struct link *link, const struct found_host *host,
                     char first);

/* Takes what belongs to the path off `text`. If any text is left, the path is over. */
void text_path_take(struct text_path *path, struct span *text);

/* Reads the path, and any names and addresses that a comma, semicolon or bar has joined to it. */
void text_path_end(struct text_path *path);

#endif
