/* Short lists of words, each written as one string so that it is easy to read and to extend. */
#ifndef BASE_WORD_LIST_H
#define BASE_WORD_LIST_H

#include "base/span.h"

/* `list` is in lower case, with a space before and after each word. `word` may be in any case. */
static inline bool word_list_has(const char *list, struct span word)
{
    enum { LONGEST_LISTED = 22 };
    char wanted[LONGEST_LISTED + sizeof "  "] = " ";
    if (word.len == 0 || word.len > LONGEST_LISTED || span_has(word, '\0'))
        return false;
    for (size_t i = 0; i < word.len; i++)
        wanted[1 + i] = ascii_lower(word.ptr[i]);
    wanted[1 + word.len] = ' ';
    return strstr(list, wanted);
}

#endif
