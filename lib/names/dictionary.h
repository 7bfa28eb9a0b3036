/*
 * Knows the ordinary words of English, from the word list that was installed at build time. Only
 * their checksums are kept, so about one other text in 70,000 passes for a word. Thread-safe.
 * Nothing here can fail.
 */
#ifndef NAMES_DICTIONARY_H
#define NAMES_DICTIONARY_H

#include "base/span.h"

/* Longer text is taken for no word. */
enum { LONGEST_WORD = 16 };

/* `text` must be in lower case. */
bool dictionary_has(struct span text);

#endif
