/*
 * Turns text in any charset into valid UTF-8, written in whole characters. A BOM beats the label.
 * Without a usable label, text is UTF-8 where it can be and Windows-1252 elsewhere.
 */
#ifndef MAIL_ENCODING_CHARSET_H
#define MAIL_ENCODING_CHARSET_H

#include "mail/encoding/charset_label.h"
#include "mail/stream.h"

/* Markup may declare a charset of its own, which counts if the label is empty. */
struct stream *charset_stream(struct charset declared, bool is_markup, struct stream *next,
                              struct quota *quota);

void charset_add_utf8(struct buffer *out, struct span label, struct span bytes,
                      struct quota *quota);

/* The character that a byte stands for in Windows-1252. */
uint32_t charset_windows_1252(uint8_t byte);

#endif
