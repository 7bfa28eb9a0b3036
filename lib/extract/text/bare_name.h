/* Host names as people write them, with no syntax to say where one ends or that it is one. */
#ifndef EXTRACT_TEXT_BARE_NAME_H
#define EXTRACT_TEXT_BARE_NAME_H

#include "base/span.h"
#include "names/suffix.h"

static inline bool written_is_name_byte(int c)
{
    return ascii_is_alnum(c) || c == '.' || c == '-' || c == '_' || c >= 0x80;
}

/* The length of the web scheme that `text` ends in, whatever is stuck to its start; or 0. */
size_t written_scheme_length(struct span text);

/* The name that `text` starts with, without the punctuation or word that is stuck to its end. */
struct span written_name(const struct suffix_list *suffixes, struct span text);

/* True for two or more labels that end in a known public suffix. */
bool written_has_suffix(const struct suffix_list *suffixes, struct span name);

/* False for what is more likely a file name or an identifier. */
bool written_looks_like_host(struct span name, bool has_path);

/* True if a bracket after the name makes it a call: "user.name(". */
bool written_may_be_method(struct span name);

/* True if, in a script without spaces, the name may be words around a mention of ".com" or ".net".
 */
bool written_may_name_a_suffix(struct span name);

#endif
