/*
 * Cuts folded text (fold.h) into words, names, prices and punctuation. It can accept any spelling
 * of a name's dots without inventing a host, as it looks for those spellings only of names that are
 * known to be listed. A failed allocation shows in the buffer.
 */
#ifndef PITCH_TOKENS_H
#define PITCH_TOKENS_H

#include "base/buffer.h"
#include "base/table.h"
#include "pitch/words.h"

enum token_kind {
    TOKEN_WORD,
    TOKEN_PRICE,   /* a number with its currency */
    TOKEN_NAME,    /* a domain name, bare or after "www." */
    TOKEN_LINK,    /* a URL, or a name with a path */
    TOKEN_ADDRESS, /* a mail address */
    TOKEN_MARK,    /* punctuation inside a sentence */
    TOKEN_STOP,    /* the end of a sentence or a line */
};

struct token {
    struct span text; /* as a feature spells it: the start of a word, or a placeholder */
    void *name;       /* of a name or a link, its entry in the table if it is listed */
    uint32_t amount;  /* of a price, in whole units */
    uint8_t kind;
    uint8_t class; /* of a word */
    bool ends_line;
    bool is_quoted; /* it repeats another message */
};

/*
 * Adds a struct token to `tokens` for each token, and the last is a stop. The keys of `names` are
 * the folded names and their first labels. The tokens point into `text`.
 */
void tokens_read(struct buffer *tokens, struct span text, const struct table *names);

#endif
