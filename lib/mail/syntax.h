/*
 * Comments and quoted strings, which all structured header fields share (RFC 5322, section 3.2).
 * Each function says what it does with one that is never closed.
 */
#ifndef MAIL_SYNTAX_H
#define MAIL_SYNTAX_H

#include "base/buffer.h"

/* The length of the comment or quoted string that `text` starts with; 0 if it never ends. */
size_t syntax_comment_length(struct span text);
size_t syntax_quoted_length(struct span text);

/* Skips white space and comments. A comment that is never closed takes all the rest. */
struct span syntax_skip_blanks(struct span text);

/* Adds the inside of a quoted string, without its backslashes and line ends. */
void syntax_add_unquoted(struct buffer *out, struct span inside);

#endif
