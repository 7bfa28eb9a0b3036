/*
 * Reads the tag lists of DKIM signatures and key records (RFC 6376, 3.2). Every span that it gives
 * is a part of the list. Only tags_check looks at the syntax; the rest make the best of any text.
 */
#ifndef DKIM_TAGS_H
#define DKIM_TAGS_H

#include "base/span.h"

enum tags_syntax { TAGS_VALID, TAGS_INVALID, TAGS_NO_MEMORY };

/* A list is invalid if it holds a control character or a malformed tag, or gives a tag twice. */
enum tags_syntax tags_check(struct span tags);

/* Sets `value` to the tag's value, without the white space around it. */
bool tags_find(struct span tags, const char *name, struct span *value);

/* Returns the tag's trimmed value, or `fallback` if the list lacks the tag. */
struct span tags_value(struct span tags, const char *name, const char *fallback);

/* Both look for `item`, in any letter case, in a list with colons between its items. */
size_t tags_list_count(struct span value, struct span item);
bool tags_list_has(struct span value, const char *item);

#endif
