#include "mail/encoding/charset_label.h"

#include "base/wide.h"

/*
 * Clients read a label as the superset that its senders really use. Labels are compared without
 * punctuation or "x-". One that is not here goes to iconv as it is.
 */
static const struct {
    const char *labels;
    struct charset charset;
} aliases[] = {
    {" utf8 iso88591 windows1252 cp1252 latin1 l1 unicode11utf8 ", {CHARSET_DEFAULT, ""}},
    {" usascii ascii ansix341968 default unknown unknown8bit userdefined ", {CHARSET_UNSTATED, ""}},
    {" gb2312 gb231280 gbk euccn cp936 chinese csgb2312 ", {CHARSET_EXTENDS_ASCII, "GB18030"}},
    {" big5 cnbig5 csbig5 xbig5 chinesebig5 ", {CHARSET_EXTENDS_ASCII, "BIG5-HKSCS"}},
    {" shiftjis sjis mskanji csshiftjis windows31j ms932 ", {CHARSET_EXTENDS_ASCII, "CP932"}},
    {" euckr ksc56011987 ksc56011989 ksc5601 korean windows949 ", {CHARSET_EXTENDS_ASCII, "CP949"}},
    {" eucjp cp51932 ", {CHARSET_EXTENDS_ASCII, "EUC-JP-MS"}},
    {" tis620 iso885911 windows874 dos874 ", {CHARSET_EXTENDS_ASCII, "CP874"}},
    {" iso88599 latin5 ", {CHARSET_EXTENDS_ASCII, "CP1254"}},
    {" iso88598i iso88598e logical visual ", {CHARSET_EXTENDS_ASCII, "ISO-8859-8"}},
    {" iso88596i iso88596e ", {CHARSET_EXTENDS_ASCII, "ISO-8859-6"}},
    {" iso885915 latin9 l9 ", {CHARSET_EXTENDS_ASCII, "ISO-8859-15"}},
    {" macroman ", {CHARSET_EXTENDS_ASCII, "MACINTOSH"}},
    {" maccyrillic macukrainian ", {CHARSET_EXTENDS_ASCII, "MAC-CYRILLIC"}},
    {" macce ", {CHARSET_EXTENDS_ASCII, "MAC-CENTRALEUROPE"}},
    {" koi koi8 koi8r ", {CHARSET_EXTENDS_ASCII, "KOI8-R"}},
    {" iso2022jp iso2022jp1 csiso2022jp cp50220 cp50221 ", {CHARSET_SHIFTING, "ISO-2022-JP-2"}},
    {" utf7 unicode11utf7 unicode20utf7 csunicode11utf7 ", {CHARSET_SHIFTING, "UTF-7"}},
    {" utf16 utf16le ucs2 ucs2le unicode csunicode iso10646ucs2 ", {CHARSET_UTF16, "UTF-16LE"}},
    {" utf16be ucs2be unicodefffe ", {CHARSET_UTF16, "UTF-16BE"}},
    {" utf32 utf32le ucs4 ucs4le iso10646ucs4 ", {CHARSET_UTF32, "UTF-32LE"}},
    {" utf32be ucs4be ", {CHARSET_UTF32, "UTF-32BE"}},
};

/* A slash is left out so that a sender cannot pass iconv an option such as "//IGNORE". */
static bool is_label_character(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '_' || c == '.' || c == ':';
}

/* Builds iconv's name for a numbered charset that was spelled like "win-1251" or "iso_8859_2". */
static struct charset numbered(const char *family, struct span number)
{
    struct charset charset = {.family = CHARSET_EXTENDS_ASCII};
    size_t len = strlen(family);
    memcpy(charset.name, family, len + 1);
    span_copy(number, charset.name + len, sizeof charset.name - len);
    return charset;
}

struct charset charset_of_label(struct span label)
{
    struct charset charset = {.family = CHARSET_OTHER};
    label = span_skip(label, span_find_if(label, ascii_is_alnum));
    label = span_first(label, span_count(label, is_label_character));
    span_take_nocase(&label, "x-");
    if (label.len == 0 || !span_copy(label, charset.name, sizeof charset.name))
        return (struct charset){.family = CHARSET_UNSTATED};

    char word[CHARSET_NAME_SIZE + 2] = " ";
    size_t len = 1;
    for (size_t i = 0; i < label.len; i++)
        if (ascii_is_alnum(label.ptr[i]))
            word[len++] = ascii_lower(label.ptr[i]);
    word[len] = ' ';
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (strstr(aliases[i].labels, word))
            return aliases[i].charset;

    struct span rest = span_make(word + 1, len - 1);
    if (span_take(&rest, "iso8859") && rest.len <= 2)
        return numbered("ISO-8859-", rest);
    if (span_take(&rest, "windows125") || span_take(&rest, "win125") || span_take(&rest, "cp125"))
        return numbered("CP125", rest);
    return charset;
}

/* The label after `key` and '=' in a tag that starts with `opening`. */
static struct span declared_in_tag(struct span markup, const char *opening, const char *key)
{
    while (markup.len) {
        span_cut(&markup, '<');
        if (!span_take_nocase(&markup, opening))
            continue;
        for (struct span tag = span_cut(&markup, '>'); tag.len;)
            if (span_ends_nocase(span_trim(span_cut(&tag, '=')), key))
                return tag;
    }
    return span_of("");
}

static struct charset declared_in_markup(struct span head)
{
    struct span label = declared_in_tag(head, "meta", "charset");
    struct charset charset =
        charset_of_label(label.len ? label : declared_in_tag(head, "?xml", "encoding"));
    /* We just read the declaration as ASCII, so it cannot be right about UTF-16 or UTF-32. */
    if (charset_wide_unit(&charset))
        charset.family = CHARSET_DEFAULT;
    return charset;
}

struct charset charset_sniff(struct charset declared, struct span head, bool is_markup)
{
    if (span_starts(head, "\xef\xbb\xbf"))
        return (struct charset){.family = CHARSET_DEFAULT};
    struct wide_encoding wide = wide_sniff(head, charset_wide_unit(&declared));
    if (wide.name)
        return charset_of_label(span_of(wide.name));
    bool is_unstated = declared.family == CHARSET_UNSTATED;
    if (is_unstated && span_has(head, '\033') && span_find_text(head, "\033$B") < head.len)
        return charset_of_label(span_of("iso2022jp"));
    return is_unstated && is_markup ? declared_in_markup(head) : declared;
}
