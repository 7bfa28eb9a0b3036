/* Judges one word of running text, once its end is known. */
#ifndef EXTRACT_TEXT_WORD_H
#define EXTRACT_TEXT_WORD_H

#include "extract/link.h"

/* Holds any host beside any local part. */
enum { WORD_SIZE = 1024 };

/* Stands for a neighbour that is a letter of another script. */
enum { OTHER_SCRIPT = -1 };

enum word_kind {
    WORD_PLAIN,
    WORD_ADDRESS,       /* its domain starts at `host_at` */
    WORD_AUTHORITY,     /* follows a web scheme */
    WORD_APP_AUTHORITY, /* follows another scheme */
};

/* Its text is UTF-8 without invisible or full-width characters. */
struct word {
    enum word_kind kind;
    size_t len;
    size_t host_at;
    bool has_dot;
    int before;       /* the character before it */
    unsigned slashes; /* since the last white space */
    bool is_rooted;   /* only slashes stand between that white space and the word */
    char text[WORD_SIZE];
};

/* True if the word ends in a whole name, so that what follows is no part of it. */
bool word_is_complete(const struct word *word, const struct suffix_list *suffixes);

/*
 * Adds the word's hosts. True if it is the start of a URL, whose role is then in `*link` and whose
 * host, or NULL, is in `*host`. `after` is the character that ended the word.
 */
bool word_read(const struct word *word, int after, struct link *link, struct found_host **host);

#endif
