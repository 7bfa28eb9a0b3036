/*
 * Turns text in any charset into valid UTF-8, written in whole characters. A BOM beats the label.
 * Without a usable label, text is UTF-8 where it can be and Windows-1252 elsewhere. Invalid bytes
 * are no error. A limit or a failed allocation is noted in the quota's limits.
 */
#ifndef MAIL_ENCODING_CHARSET_H
#define MAIL_ENCODING_CHARSET_H

#include "mail/encoding/charset_label.h"
#include "mail/stream.h"

/* This much of a text's start decides its charset. */
enum { CHARSET_HEAD_SIZE = 4096 };

/* Markup may declare a charset of its own, which counts if the label is empty. */
struct stream *charset_stream(struct charset declared, bool is_markup, struct stream *next,
                              struct quota *quota);

/*
 * True if charset_stream would read this text as UTF-16, EBCDIC or the like. If the label or the
 * guess is wrong, that turns links in plain ASCII into noise, so read the text a second time
 * through charset_ascii_stream.
 */
bool charset_may_hide_ascii(struct charset declared, struct span head, bool is_markup,
                            struct quota *quota);

/* Reads bytes as UTF-8 whatever they are. NULs become spaces, so real UTF-16 spells no name. */
struct stream *charset_ascii_stream(struct stream *next, struct quota *quota);

/* Converts a short text that is all there. `label` names its charset, and may be empty. */
void charset_add_utf8(struct buffer *out, struct span label, struct span bytes,
                      struct quota *quota);

/* The character that a byte stands for in Windows-1252. */
uint32_t charset_windows_1252(uint8_t byte);

#endif
