/*
 * Decodes header text with encoded words (RFC 2047), such as "=?utf-8?q?caf=C3=A9?=". A malformed
 * word stays as it is. A failed allocation shows in the output buffer or in the quota's limits.
 */
#ifndef MAIL_ENCODING_ENCODED_WORDS_H
#define MAIL_ENCODING_ENCODED_WORDS_H

#include "mail/quota.h"

/* The length of the encoded word that `text` starts with, or 0. */
size_t words_length(struct span text);

/* Adds the text as valid UTF-8. Adjacent words are joined, even in the middle of a character. */
void words_add_decoded(struct buffer *out, struct span text, struct quota *quota);

#endif
