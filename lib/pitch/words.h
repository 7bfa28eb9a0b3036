/*
 * The words that help to tell a pitch from other mail. They are data: words/ has a file for each
 * language, and the build makes one table of them all, so a message's language is never guessed.
 * Every function takes text as fold.h spells it. None can fail, and all are thread-safe.
 */
#ifndef PITCH_WORDS_H
#define PITCH_WORDS_H

#include "base/span.h"

/* A phrase may be in several classes. docs/pitches.md has examples of each. */
enum word_class {
    WORD_OFFER = 1 << 0,    /* says that the thing beside it can be had */
    WORD_DEAL = 1 << 1,     /* belongs to bargaining over anything */
    WORD_DOMAIN = 1 << 2,   /* means a domain name */
    WORD_TRADE = 1 << 3,    /* belongs to the trade in domains */
    WORD_SERVICE = 1 << 4,  /* shows some other business with a domain */
    WORD_PLACE = 1 << 5,    /* makes the name after it a place to go to */
    WORD_YOURS = 1 << 6,    /* makes the name after it the reader's */
    WORD_FILLER = 1 << 7,   /* may stand between a name and what is said of it */
    WORD_PLAIN = 1 << 8,    /* means nothing, and hides a shorter phrase that would */
    WORD_CURRENCY = 1 << 9, /* makes the number beside it a price */
    WORD_DOT = 1 << 10,     /* spells the dot of a name */
    WORD_RELAYED = 1 << 11, /* starts the Subject of a forward, a bounce or an automatic reply */
};

struct phrase {
    const char *text;
    unsigned classes;
};

/* True for a letter or a digit, in any script. */
static inline bool is_word_byte(int c)
{
    return ascii_is_alnum(c) || c >= 0x80;
}

/* Takes the longest phrase that `rest` starts with, in whole words. Returns NULL if none does. */
const struct phrase *words_take_phrase(struct span *rest);

/* Takes a word that is part of so many names that it relates none, such as "online". */
bool words_take_generic(struct span *rest);

/* True if anyone can get an address at this registrable domain. */
bool words_is_free_mail(const char *domain);

#endif
