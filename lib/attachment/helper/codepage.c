#include "attachment/helper/codepage.h"

#include <stdio.h>
#include <unicode/ucnv.h>

enum { FIRST_ISO_2022_JP = 50220, LAST_ISO_2022_JP = 50222 };

static bool is_iso_2022_jp(unsigned codepage)
{
    return codepage >= FIRST_ISO_2022_JP && codepage <= LAST_ISO_2022_JP;
}

/* ICU knows most code pages as "windows-NUMBER". Returns the name of one that it does not. */
static const char *special_name(unsigned codepage)
{
    enum { EUC_JP = 51932, EUC_CN = 51936, EUC_KR = 51949 };
    return is_iso_2022_jp(codepage) ? "ISO-2022-JP"
           : codepage == EUC_JP     ? "EUC-JP"
           : codepage == EUC_CN     ? "GBK"
           : codepage == EUC_KR     ? "EUC-KR"
                                    : NULL;
}

static UConverter *open_converter(unsigned codepage)
{
    char name[32];
    snprintf(name, sizeof name, "windows-%u", codepage);
    UErrorCode status = U_ZERO_ERROR;
    UConverter *converter =
        ucnv_open(special_name(codepage) ? special_name(codepage) : name, &status);
    status = U_ZERO_ERROR;
    return converter ? converter : ucnv_open("windows-1252", &status);
}

/* A document has many short strings in one code page, so the last converter is kept. */
static UConverter *converter_for(unsigned codepage)
{
    static UConverter *converter;
    static unsigned its_codepage;
    if (!converter || its_codepage != codepage) {
        ucnv_close(converter);
        converter = open_converter(codepage);
        its_codepage = codepage;
    }
    return converter;
}

void codepage_decode(struct buffer *out, unsigned codepage, struct span bytes)
{
    enum { MAX_GROWTH = 3 };
    bool extends_ascii =
        codepage != CODEPAGE_UTF16 && codepage != CODEPAGE_UTF16_BIG && !is_iso_2022_jp(codepage);
    if (!bytes.len || (extends_ascii && span_count(bytes, ascii_is_any) == bytes.len)) {
        buffer_add(out, bytes);
        return;
    }
    UConverter *converter = converter_for(codepage);
    size_t room = MAX_GROWTH * bytes.len;
    if (!converter || room > INT32_MAX || !buffer_reserve(out, room)) {
        out->failed = true;
        return;
    }
    UErrorCode status = U_ZERO_ERROR;
    int32_t len = ucnv_toAlgorithmic(UCNV_UTF8, converter, out->data + out->len, (int32_t)room,
                                     bytes.ptr, (int32_t)bytes.len, &status);
    if (U_SUCCESS(status))
        out->len += (size_t)len;
    else
        out->failed = true;
}

void codepage_decode_string(struct buffer *out, unsigned codepage, struct span bytes)
{
    size_t start = out->len;
    codepage_decode(out, codepage, bytes);
    out->len = start + span_find(span_skip(buffer_span(out), start), '\0');
}
