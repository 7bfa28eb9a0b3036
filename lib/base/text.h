/*
 * Turns what strangers wrote into text that is safe to show, and adds or removes escapes. The
 * output goes to a buffer, whose `failed` shows a lack of memory.
 */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/buffer.h"

enum { TEXT_INVALID = 0x110000 };

/* Takes one character off a span that is not empty. A byte that is not UTF-8 gives TEXT_INVALID. */
uint32_t text_take_character(struct span *rest);

/* True if text_add_safe would change nothing. */
bool text_is_safe(struct span bytes);

/*
 * Adds valid UTF-8 on one line. Tabs and line ends become spaces, and U+FFFD replaces invalid
 * bytes, other controls, bidi controls and noncharacters.
 */
void text_add_safe(struct buffer *out, struct span bytes);

/* Adds printable ASCII. Other bytes, quotes and backslashes become \DDD, as in a zone file. */
void text_add_escaped(struct buffer *out, struct span bytes);

/* Adds text that stays text in an HTML element or in a quoted attribute. */
void text_add_html_escaped(struct buffer *out, struct span text);

/* Writes as %XX each byte for which `keep` is false. */
void text_add_percent_encoded(struct buffer *out, struct span bytes, bool (*keep)(int));

/* Decodes each %XX. A stray % stays. */
void text_add_percent_decoded(struct buffer *out, struct span bytes);

#endif
