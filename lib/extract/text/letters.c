#include "extract/text/letters.h"

#include <unictype.h>
#include <uninorm.h>

#include "base/span.h"

enum {
    HYPHEN = 0x2010,
    NON_BREAKING_HYPHEN = 0x2011,
    IDEOGRAPHIC_STOP = 0x3002,
    HALFWIDTH_STOP = 0xff61,
    REPLACEMENT = 0xfffd
};

/* Korean has spaces, but its particles follow a name without one. */
static bool is_unspaced(uint32_t c)
{
    static const uint32_t ranges[][2] = {
        {0x2e80, 0xa4cf},  /* kana, Han, Yi */
        {0xac00, 0xd7ff},  /* Hangul */
        {0x0e00, 0x11ff},  /* Thai, Lao, Tibetan, Myanmar, Hangul jamo */
        {0x1780, 0x17ff},  /* Khmer */
        {0xf900, 0xfaff},  /* Han for compatibility */
        {0xff66, 0xffdc},  /* half-width kana and Hangul */
        {0x20000, 0x3ffff} /* rare Han */
    };
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (c >= ranges[i][0] && c <= ranges[i][1])
            return true;
    return false;
}

/* Superscripts are left as they are, because after a name they are footnote marks. */
static uint32_t ascii_form(uint32_t c)
{
    if (c == HYPHEN || c == NON_BREAKING_HYPHEN)
        return '-';
    ucs4_t parts[UC_DECOMPOSITION_MAX_LENGTH];
    int tag = 0;
    bool is_variant = uc_decomposition(c, &tag, parts) == 1 && parts[0] < 0x80 &&
                      (tag == UC_DECOMP_WIDE || tag == UC_DECOMP_FONT || tag == UC_DECOMP_CIRCLE ||
                       tag == UC_DECOMP_SMALL || parts[0] == '.');
    return is_variant ? parts[0] : c;
}

bool letter_is_right_to_left(uint32_t character)
{
    /* The blocks from Hebrew to Arabic Extended, and their presentation forms. */
    return (character >= 0x0590 && character <= 0x08ff) ||
           (character >= 0xfb1d && character <= 0xfdff) ||
           (character >= 0xfe70 && character <= 0xfefc);
}

enum letter_class letter_classify_beyond_ascii(uint32_t *character)
{
    uint32_t c = *character;
    if (c >= 0x2000 && (c < 0x2500 || c >= 0xfe00))
        c = *character = ascii_form(c);
    if (c < 0x80)
        return letter_classify_ascii(c);
    if (c == IDEOGRAPHIC_STOP || c == HALFWIDTH_STOP)
        return LETTER_FULL_STOP;
    if (uc_is_property_default_ignorable_code_point(c))
        return LETTER_INVISIBLE;
    if (uc_is_general_category_withtable(c, UC_CATEGORY_MASK_L | UC_CATEGORY_MASK_M |
                                                UC_CATEGORY_MASK_Nd))
        return is_unspaced(c) ? LETTER_UNSPACED : LETTER_PLAIN;
    bool is_symbol = c != REPLACEMENT && uc_is_general_category_withtable(c, UC_CATEGORY_MASK_So);
    return is_symbol ? LETTER_SYMBOL : LETTER_BREAK;
}
