/*
 * Classifies a character of running text by what it means for a name that it stands in or next to.
 * Thread-safe, and nothing here can fail.
 */
#ifndef EXTRACT_TEXT_LETTERS_H
#define EXTRACT_TEXT_LETTERS_H

#include <stdint.h>

#include "base/ascii.h"

enum letter_class {
    LETTER_BREAK, /* ends a name */
    LETTER_PLAIN, /* a letter, a digit, '-' or '_' */
    LETTER_DOT,
    LETTER_ATOM,      /* may stand in a local part or userinfo, but not in a host */
    LETTER_UNSPACED,  /* of a script that puts no space between words */
    LETTER_FULL_STOP, /* the ideographic one, which browsers also take for a dot */
    LETTER_SYMBOL,    /* emoji and the like, which a few hosts have */
    LETTER_INVISIBLE,
};

static inline enum letter_class letter_classify_ascii(uint32_t c)
{
    static const uint8_t classes[128] = {
        ['.'] = LETTER_DOT,  ['-'] = LETTER_PLAIN, ['_'] = LETTER_PLAIN, ['+'] = LETTER_ATOM,
        ['%'] = LETTER_ATOM, ['='] = LETTER_ATOM,  ['&'] = LETTER_ATOM,  ['$'] = LETTER_ATOM,
        ['!'] = LETTER_ATOM, ['*'] = LETTER_ATOM,  ['~'] = LETTER_ATOM,  ['\''] = LETTER_ATOM,
    };
    return ascii_is_alnum((int)c) ? LETTER_PLAIN : classes[c];
}

enum letter_class letter_classify_beyond_ascii(uint32_t *character);

/* Also replaces a full-width or ornate character with the ASCII one that it stands for. */
static inline enum letter_class letter_classify(uint32_t *character)
{
    return *character < 0x80 ? letter_classify_ascii(*character)
                             : letter_classify_beyond_ascii(character);
}

bool letter_is_right_to_left(uint32_t character);

#endif
