/*
 * The classes of words, from words.txt, that the features are built with. All languages
 * share one table, so a message's language is never guessed. Every function takes text as fold.h
 * spells it. None can fail, and all are thread-safe.
 */
#ifndef PITCH_WORDS_H
#define PITCH_WORDS_H

#include "base/span.h"

enum word_class {
    WORD_OTHER,
    WORD_WE, /* From here to WORD_THEY, a word says who acts or owns. */
    WORD_OURS,
    WORD_YOU,
    WORD_YOURS,
    WORD_THEY,
    WORD_NOT,
    WORD_DOMAIN,
    WORD_SELL, /* From here to WORD_AUCTION, a word is one of trade. */
    WORD_SALE,
    WORD_BUY,
    WORD_DONE,
    WORD_OWN,
    WORD_OWNER,
    WORD_SELLER,
    WORD_BUYER,
    WORD_OFFER,
    WORD_AVAILABLE,
    WORD_INTEREST,
    WORD_WANT,
    WORD_WILLING,
    WORD_PAY,
    WORD_COST,
    WORD_LEASE,
    WORD_AUCTION,
    WORD_HANDOVER,
    WORD_MERIT,
    WORD_LAPSE,
    WORD_BILL,
    WORD_TECH,
    WORD_WARN,
    WORD_SHOULD,
    WORD_CURRENCY, /* From here on, a class only helps to cut text into tokens. */
    WORD_DOT,
    WORD_QUOTE,
};

/* How a feature spells each class, such as "<we>". NULL for WORD_OTHER. */
extern const char *const word_class_names[];

/* True for a letter or a digit, in any script. */
static inline bool is_word_byte(int c)
{
    return ascii_is_alnum(c) || c >= 0x80;
}

enum word_class word_class_of(struct span word);

/* Takes a word such as "online", which is in so many names that sharing it shows no relation. */
bool words_take_generic(struct span *rest);

/* True if anyone can get an address at this registrable domain. */
bool words_is_free_mail(const char *domain);

#endif
