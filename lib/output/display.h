/*
 * Puts names and numbers into words for people, in the same way for every command. Running out of
 * memory shows in the buffer's `failed`.
 */
#ifndef OUTPUT_DISPLAY_H
#define OUTPUT_DISPLAY_H

#include "base/buffer.h"

/* Adds "1 message" or "2 messages". The noun must form its plural with an s. */
void display_add_count(struct buffer *out, size_t count, const char *noun);

/* Adds the Unicode form of a host name that has A-labels. For any other text it adds nothing. */
void display_add_unicode(struct buffer *out, struct span name);

/* Adds a host name, followed by its Unicode form in parentheses if it has one. */
void display_add_name(struct buffer *out, const char *name);

#endif
