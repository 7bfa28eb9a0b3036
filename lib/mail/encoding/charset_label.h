/* From the labels that mail uses to the charsets that clients decode it with. */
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

struct charset charset_of_label(struct span label);

/* What the first bytes of a text, with a BOM or without, say about a declared charset. */
struct charset charset_sniff(struct charset declared, struct span head, bool is_markup);

#endif
