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
    WORD_SALE = 1 << 0,      /* says that something is being sold */
    WORD_OFFER = 1 << 1,     /* may say that the thing beside it can be had */
    WORD_DEAL = 1 << 2,      /* belongs to bargaining over anything */
    WORD_DOMAIN = 1 << 3,    /* means a domain name */
    WORD_TRADE = 1 << 4,     /* belongs to the trade in domains */
    WORD_SERVICE = 1 << 5,   /* shows some other business with a domain */
    WORD_PLACE = 1 << 6,     /* makes the name after it a place to go to */
    WORD_AGENT = 1 << 7,     /* makes the name before it a firm that acts */
    WORD_YOURS = 1 << 8,     /* makes the name after it the reader's */
    WORD_FILLER = 1 << 9,    /* may stand between a name and what is said of it */
    WORD_PLAIN = 1 << 10,    /* is too common to count from afar, and hides any shorter phrase */
    WORD_CURRENCY = 1 << 11, /* makes the number beside it a price */
    WORD_DOT = 1 << 12,      /* spells the dot of a name */
    WORD_RELAYED = 1 << 13,  /* starts the Subject of a bounce or an automatic reply */
    WORD_DESK = 1 << 14,     /* starts the address of a firm's support or of its automatic mail */
    WORD_FORWARD = 1 << 15,  /* starts the Subject of a forward */
    WORD_QUOTE = 1 << 16,    /* starts a line above the text of another message */
    WORDS_OF_OFFERING = WORD_SALE | WORD_OFFER,
    WORDS_OF_SELLING = WORDS_OF_OFFERING | WORD_DEAL,
    WORDS_OF_DOMAINS = WORD_DOMAIN | WORD_TRADE,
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

/* Takes a word such as "online", which is in so many names that sharing it shows no relation. */
bool words_take_generic(struct span *rest);

/* True if anyone can get an address at this registrable domain. */
bool words_is_free_mail(const char *domain);

#endif
