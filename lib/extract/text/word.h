/*
 * Judges one word of running text once its end is known, and adds the hosts in it. Where clients
 * would read the word in different ways, each reading is added. A failed allocation sets
 * LIMIT_MEMORY.
 */
#ifndef EXTRACT_TEXT_WORD_H
#define EXTRACT_TEXT_WORD_H

#include "extract/link.h"

/* This holds the longest host beside the longest local part. */
enum { WORD_SIZE = 1024 };

/* Stands for the character before or after a word when that is a letter of another script. */
enum { OTHER_SCRIPT = -1 };

enum word_kind {
    WORD_PLAIN,
    WORD_ADDRESS,       /* its domain starts at `host_at` */
    WORD_AUTHORITY,     /* it follows "http://" or another web scheme */
    WORD_APP_AUTHORITY, /* it follows the scheme of some other program */
};

/* Its text is UTF-8 without invisible or full-width characters. */
struct word {
    enum word_kind kind;
    size_t len;
    size_t host_at;
    size_t name_end; /* where a tag followed a whole name, or 0 */
    size_t block_at; /* where a tag that is styled as a block last stood, or 0 */
    bool has_dot;
    int before;       /* the character before it */
    unsigned slashes; /* since the last white space */
    bool is_rooted;   /* only slashes stand between that white space and the word */
    char text[WORD_SIZE];
};

static inline bool word_is_authority(const struct word *word)
{
    return word->kind == WORD_AUTHORITY || word->kind == WORD_APP_AUTHORITY;
}

/* True if the word holds a whole name, perhaps with something stuck to its end. */
bool word_is_complete(const struct word *word, struct findings *findings);

/* True if the word's very last label is a known suffix. */
bool word_ends_in_suffix(const struct word *word, struct findings *findings);

/*
 * Adds the word's hosts. `after` is the character that ended the word. Returns true if the word is
 * the start of a URL. That URL's role is then in `*link`, and its host, or NULL, in `*host`.
 */
bool word_read(const struct word *word, int after, struct link *link, struct found_host **host);

#endif
