#include "pitch/reasons.h"

#include <assert.h>

const char *const reason_names[REASON_COUNT + 1] = {
    "named",        "subject",     "repeated",     "alone",     "price",
    "listed-price", "marketplace", "sale-contact", "targeted",  "list",
    "domain-words", "sale-words",  "offered",      "free-mail", "capitals",
};

static const char *const sentences[REASON_COUNT] = {
    "the text names it, rather than linking to it",
    "it stands in the Subject",
    "it is named again and again",
    "it stands alone on a line",
    "a price stands near it",
    "that price is close to the one in its record",
    "a link to another site carries its name",
    "the message links to the sales page that its record names",
    "it resembles a recipient's domain",
    "it stands in a list of names",
    "a word for a domain name stands near it",
    "the words around it are those of a seller",
    "its own sentence reads as an offer",
    "the author writes from a free-mail address",
    "its words are set off with capitals, as sellers write them",
};

const char *reason_sentence(enum reason reason)
{
    assert(reason > 0 && reason < 1 << REASON_COUNT);
    return sentences[__builtin_ctz(reason)];
}
