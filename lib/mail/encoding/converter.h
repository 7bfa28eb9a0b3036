/*
 * Opens iconv converters to UTF-8. Opening one is slow, so a message may open only so many, and is
 * then marked as partial. Thread-safe.
 */
#ifndef MAIL_ENCODING_CONVERTER_H
#define MAIL_ENCODING_CONVERTER_H

#include <iconv.h>

#include "mail/encoding/charset_label.h"
#include "mail/quota.h"

/* NULL for an unknown charset, or at a limit, which is noted. The caller calls iconv_close. */
iconv_t converter_open(const struct charset *charset, struct quota *quota);

#endif
