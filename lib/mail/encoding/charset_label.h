/*
 * Chooses the charset for a text from its label and its first bytes, as mail clients do. Nothing
 * fails: a label that makes no sense gives CHARSET_UNSTATED.
 */
#ifndef MAIL_ENCODING_CHARSET_LABEL_H
#define MAIL_ENCODING_CHARSET_LABEL_H

#include "base/span.h"

enum { CHARSET_NAME_SIZE = 48 };

enum charset_family {
    CHARSET_UNSTATED,      /* no label, or one that says nothing about bytes above 127 */
    CHARSET_DEFAULT,       /* UTF-8 or Latin-1, which need no iconv */
    CHARSET_EXTENDS_ASCII, /* needs iconv only once a byte above 127 appears */
    CHARSET_SHIFTING,      /* writes other characters in ASCII bytes */
    CHARSET_UTF16,
    CHARSET_UTF32,
    CHARSET_OTHER, /* rare in mail */
};

struct charset {
    enum charset_family family;
    char name[CHARSET_NAME_SIZE]; /* for iconv_open, which may not know it */
};

/* The size of a code unit in UTF-16 or UTF-32, and 0 for any other charset. */
static inline size_t charset_wide_unit(const struct charset *charset)
{
    return charset->family == CHARSET_UTF32 ? 4 : charset->family == CHARSET_UTF16 ? 2 : 0;
}

struct charset charset_of_label(struct span label);

/* The charset to read a text in: the declared one, unless its first bytes show another. */
struct charset charset_sniff(struct charset declared, struct span head, bool is_markup);

#endif
