/*
 * Host names as people write them in running text, where no syntax says that a word is a name or
 * where it ends. These functions guess, from the Public Suffix List and from the shape of the word.
 * They cannot fail. Those that take the findings use its suffix list and count their work there.
 */
#ifndef EXTRACT_TEXT_BARE_NAME_H
#define EXTRACT_TEXT_BARE_NAME_H

#include "extract/findings.h"

static inline bool bare_name_allows_byte(int c)
{
    return ascii_is_alnum(c) || c == '.' || c == '-' || c == '_' || c >= 0x80;
}

/* Returns the name that `text` starts with, without punctuation or a word stuck to its end. */
struct span bare_name_at_start(struct findings *findings, struct span text);

/* True for two or more labels that end in a known public suffix. */
bool bare_name_has_suffix(struct findings *findings, struct span name);

/*
 * The last label of "example.com.Click" may be a suffix, or may start the next sentence. Returns
 * the name without that label if both are plausible, and otherwise the empty span.
 */
struct span bare_name_before_sentence(struct findings *findings, struct span name);

/* False for what is more likely a file name, an identifier or an abbreviation. */
bool bare_name_looks_like_host(struct span name, bool has_path);

/* True if a bracket after the name would make it a call of a method, as in "user.name(". */
bool bare_name_may_be_method(struct span name);

/* True if the name may be words of a script without spaces that are talking about ".com". */
bool bare_name_may_name_a_suffix(struct span name);

#endif
