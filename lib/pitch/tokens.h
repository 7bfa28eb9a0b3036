/*
 * Cuts folded text (fold.h) into the things that matter to a pitch: listed names, prices, known
 * phrases and other words. It looks only for names that are known to be listed, so it can accept
 * any spelling of their dots without inventing a host. A failed allocation shows in the buffer.
 */
#ifndef PITCH_TOKENS_H
#define PITCH_TOKENS_H

#include "base/buffer.h"
#include "base/table.h"
#include "pitch/words.h"

enum token_kind {
    TOKEN_WORD,       /* also a phrase of several words */
    TOKEN_PRICE,      /* a number with its currency */
    TOKEN_NAME,       /* a listed name, bare or after "www." */
    TOKEN_HOME_PAGE,  /* a URL of a listed name, without a path */
    TOKEN_OTHER_NAME, /* a bare name that is not listed */
    TOKEN_ADDRESS,    /* any other URL, or a mail address */
    TOKEN_NUMBER,     /* a word that starts with a digit, or a price in an aside */
};

/*
 * What separates a token from the one before it. A line end also counts as the end of a sentence.
 */
enum gap { GAP_SPACE, GAP_SENTENCE, GAP_LINE };

struct token {
    enum token_kind kind;
    enum gap gap;
    union {
        const struct phrase *phrase; /* of a word; NULL if it is in no list */
        uint64_t amount;             /* of a price, in whole units */
        void *name;                  /* of a name or a home page: its entry in the table */
    };
};

/* Adds a struct token to `tokens` for each token. The keys of `names` are folded. */
void tokens_read(struct buffer *tokens, struct span text, const struct table *names);

/* A view of such a buffer, valid until it next changes. */
struct tokens {
    const struct token *items;
    size_t count;
};

static inline struct tokens tokens_in(const struct buffer *buffer)
{
    return (struct tokens){(const struct token *)buffer->data, buffer->len / sizeof(struct token)};
}

/* A smaller amount is a fee for registration or the price of goods, and not that of a name. */
static inline bool token_is_price(const struct token *token)
{
    enum { LEAST_PRICE = 50 };
    return token->kind == TOKEN_PRICE && token->amount >= LEAST_PRICE;
}

static inline bool token_is(const struct token *token, unsigned classes)
{
    return token->kind == TOKEN_WORD && token->phrase && (token->phrase->classes & classes);
}

#endif
