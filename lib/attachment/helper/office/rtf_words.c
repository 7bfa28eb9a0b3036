#include "attachment/helper/office/rtf_words.h"

#include <stdlib.h>

/* Sorted as strcmp does. */
static const struct rtf_word words[] = {
    {"*", WORD_OPTIONAL, 0},
    {"_", WORD_CHARACTER, '-'},
    {"annotation", WORD_DESTINATION, TO_TEXT},
    {"ansicpg", WORD_CODEPAGE, 0},
    {"bullet", WORD_CHARACTER, 0x2022},
    {"cell", WORD_BREAK, 0},
    {"chftn", WORD_BREAK, 0},
    {"colortbl", WORD_DESTINATION, TO_NOWHERE},
    {"column", WORD_BREAK, 0},
    {"deleted", WORD_HIDDEN, 0},
    {"emdash", WORD_CHARACTER, 0x2014},
    {"emspace", WORD_CHARACTER, ' '},
    {"endash", WORD_CHARACTER, 0x2013},
    {"enspace", WORD_CHARACTER, ' '},
    {"f", WORD_FONT, 0},
    {"fcharset", WORD_FONT_CHARSET, 0},
    {"field", WORD_FIELD, 0},
    {"fldinst", WORD_DESTINATION, TO_FIELD},
    {"fonttbl", WORD_DESTINATION, TO_NOWHERE},
    {"footer", WORD_DESTINATION, TO_TEXT},
    {"footerf", WORD_DESTINATION, TO_TEXT},
    {"footerl", WORD_DESTINATION, TO_TEXT},
    {"footerr", WORD_DESTINATION, TO_TEXT},
    {"footnote", WORD_DESTINATION, TO_TEXT},
    {"fromhtml", WORD_FROM_HTML, 0},
    {"header", WORD_DESTINATION, TO_TEXT},
    {"headerf", WORD_DESTINATION, TO_TEXT},
    {"headerl", WORD_DESTINATION, TO_TEXT},
    {"headerr", WORD_DESTINATION, TO_TEXT},
    {"hlsrc", WORD_DESTINATION, TO_LINK},
    {"htmlrtf", WORD_RTF_ONLY, 0},
    {"htmltag", WORD_DESTINATION, TO_HTML},
    {"info", WORD_DESTINATION, TO_NOWHERE},
    {"ldblquote", WORD_CHARACTER, 0x201c},
    {"line", WORD_BREAK, 0},
    {"listtext", WORD_DESTINATION, TO_NOWHERE},
    {"lquote", WORD_CHARACTER, 0x2018},
    {"nestcell", WORD_BREAK, 0},
    {"objdata", WORD_DESTINATION, TO_OBJECT},
    {"page", WORD_BREAK, 0},
    {"par", WORD_BREAK, 0},
    {"pict", WORD_DESTINATION, TO_PICTURE},
    {"plain", WORD_PLAIN, 0},
    {"pntext", WORD_DESTINATION, TO_NOWHERE},
    {"rdblquote", WORD_CHARACTER, 0x201d},
    {"row", WORD_BREAK, 0},
    {"rquote", WORD_CHARACTER, 0x2019},
    {"sect", WORD_BREAK, 0},
    {"shptxt", WORD_DESTINATION, TO_TEXT},
    {"sp", WORD_DESTINATION, TO_NOWHERE},
    {"stylesheet", WORD_DESTINATION, TO_NOWHERE},
    {"tab", WORD_BREAK, 0},
    {"template", WORD_DESTINATION, TO_TEMPLATE},
    {"u", WORD_UNICODE, 0},
    {"uc", WORD_FALLBACK_LENGTH, 0},
    {"v", WORD_HIDDEN, 0},
    {"~", WORD_CHARACTER, ' '},
};

static int compare_names(const void *name, const void *word)
{
    return span_compare(*(const struct span *)name, span_of(((const struct rtf_word *)word)->name));
}

const struct rtf_word *rtf_find_word(struct span name)
{
    return bsearch(&name, words, COUNT_OF(words), sizeof *words, compare_names);
}

unsigned rtf_codepage_of_charset(int32_t charset)
{
    static const struct {
        int32_t charset;
        unsigned codepage;
    } charsets[] = {{0, 1252},   {77, 10000}, {128, 932},  {129, 949},  {134, 936},
                    {136, 950},  {161, 1253}, {162, 1254}, {163, 1258}, {177, 1255},
                    {178, 1256}, {186, 1257}, {204, 1251}, {222, 874},  {238, 1250}};
    for (size_t i = 0; i < COUNT_OF(charsets); i++)
        if (charsets[i].charset == charset)
            return charsets[i].codepage;
    return 0;
}
