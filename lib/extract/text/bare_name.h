/* Host names as people write them, with no syntax to say where one ends or that it is one. */
#ifndef EXTRACT_TEXT_BARE_NAME_H
#define EXTRACT_TEXT_BARE_NAME_H

#include "base/span.h"
#include "names/suffix.h"

static inline bool bare_name_allows_byte(int c)
{
    return ascii_is_alnum(c) || c == '.' || c == '-' || c == '_' || c >= 0x80;
}

/* The name that `text` starts with, without the punctuation or word that is stuck to its end. */
struct span bare_name_at_start(const struct suffix_list *suffixes, struct span text);

/* True for two or more labels that end in a known public suffix. */
bool bare_name_has_suffix(const struct suffix_list *suffixes, struct span name);

/* False for what is more likely a file name or an identifier. */
bool bare_name_looks_like_host(struct span name, bool has_path);

/* True if a bracket after the name makes it a call: "user.name(". */
bool bare_name_may_be_method(struct span name);

/* True if, in a script without spaces, the name may be words around a mention of ".com" or ".net".
 */
bool bare_name_may_name_a_suffix(struct span name);

#endif
