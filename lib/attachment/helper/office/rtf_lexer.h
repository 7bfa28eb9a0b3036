/*
 * Splits RTF into braces, control words and text. It knows the syntax but no meaning, and accepts
 * any bytes.
 */
#ifndef ATTACHMENT_HELPER_OFFICE_RTF_LEXER_H
#define ATTACHMENT_HELPER_OFFICE_RTF_LEXER_H

#include "base/span.h"

struct rtf_token {
    enum {
        RTF_OPEN,
        RTF_CLOSE,
        RTF_WORD,   /* `text` is a control word, or a control symbol such as "*" */
        RTF_TEXT,   /* `text` is in the current code page, and may be empty */
        RTF_BYTE,   /* `number` is one byte of such text */
        RTF_BINARY, /* `text` is the raw data of \bin */
    } type;
    struct span text;
    bool has_number;
    int32_t number;
};

/* Takes one token off `rest`, which must not be empty. */
struct rtf_token rtf_take_token(struct span *rest);

#endif
