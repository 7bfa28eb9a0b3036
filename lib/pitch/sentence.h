/*
 * What the sentence and the line around one occurrence of a listed name say about it. This is no
 * grammar: it looks at the nearest words on each side, which serves all the languages alike.
 * Nothing is allocated, so nothing can fail.
 */
#ifndef PITCH_SENTENCE_H
#define PITCH_SENTENCE_H

#include "pitch/tokens.h"

struct usage {
    bool is_site;         /* it stands for a place to go to, or for a firm, and not for a name */
    bool is_offered;      /* a word of offering is said of the name itself */
    bool is_on_sale;      /* that word is one of sale */
    bool is_called_yours; /* as in "your domain example.com" */
    bool is_whole_line;   /* any other word on its line offers it */
    bool is_alone;        /* it is a row of a table or an item of a list, or nearly a whole line */
    bool is_row;          /* it starts a line, and another name starts the one above or below */
    bool is_signature;    /* it is on a short line at the end, or under the author's name */
    uint64_t price;       /* the highest one beside it, or 0 */
};

/* `at` is the index of a TOKEN_NAME or a TOKEN_HOME_PAGE. */
struct usage sentence_read(struct tokens tokens, size_t at);

#endif
