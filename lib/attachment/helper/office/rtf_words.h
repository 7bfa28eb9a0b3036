/* The control words of RTF that matter for finding text and links. All others are ignored. */
#ifndef ATTACHMENT_HELPER_OFFICE_RTF_WORDS_H
#define ATTACHMENT_HELPER_OFFICE_RTF_WORDS_H

#include "base/span.h"

/* Where the text of a group goes. */
enum rtf_destination {
    TO_TEXT,
    TO_NOWHERE,
    TO_FIELD,
    TO_LINK,
    TO_TEMPLATE,
    TO_HTML,
    TO_PICTURE,
    TO_OBJECT,
};

struct rtf_word {
    const char *name;
    enum {
        WORD_DESTINATION, /* `value` is an enum rtf_destination */
        WORD_OPTIONAL,    /* the group is to be skipped unless the next word is known */
        WORD_BREAK,
        WORD_CHARACTER, /* `value` is its code point */
        WORD_UNICODE,
        WORD_FALLBACK_LENGTH,
        WORD_CODEPAGE,
        WORD_FONT,
        WORD_FONT_CHARSET,
        WORD_HIDDEN,
        WORD_PLAIN,
        WORD_FIELD,
        WORD_FROM_HTML,
        WORD_RTF_ONLY,
    } action;
    unsigned value;
};

/* NULL for a word that does not matter. */
const struct rtf_word *rtf_find_word(struct span name);

/* The code page of a font's \fcharset, or 0 if it uses the document's. */
unsigned rtf_codepage_of_charset(int32_t charset);

#endif
