#include "mail/content.h"

#include "base/wide.h"
#include "base/word_list.h"
#include "mail/fields.h"

/* Browsers look this far for the first tag of HTML. */
enum { SNIFFED_BYTES = 1024 };

struct named_kind {
    const char *name;
    enum content_kind kind;
};

/* These count under any main type, and with or without "x-". */
static const struct named_kind subtypes[] = {
    {"html", CONTENT_HTML},      {"amp-html", CONTENT_HTML},     {"watch-html", CONTENT_HTML},
    {"xhtml+xml", CONTENT_XML},  {"hta", CONTENT_HTML},          {"svg+xml", CONTENT_XML},
    {"svg", CONTENT_XML},        {"calendar", CONTENT_CALENDAR}, {"vcalendar", CONTENT_CALENDAR},
    {"ics", CONTENT_CALENDAR},   {"vcard", CONTENT_CALENDAR},    {"directory", CONTENT_CALENDAR},
    {"pdf", CONTENT_PDF},        {"acrobat", CONTENT_PDF},       {"rfc822", CONTENT_MESSAGE},
    {"global", CONTENT_MESSAGE}, {"news", CONTENT_MESSAGE},      {"partial", CONTENT_MESSAGE},
    {"css", CONTENT_CODE},       {"javascript", CONTENT_CODE},   {"pgp-signature", CONTENT_CODE},
    {"pgp-keys", CONTENT_CODE},
};

static const struct named_kind extensions[] = {
    {"html", CONTENT_HTML},     {"htm", CONTENT_HTML},      {"shtml", CONTENT_HTML},
    {"shtm", CONTENT_HTML},     {"xhtml", CONTENT_XML},     {"xht", CONTENT_XML},
    {"hta", CONTENT_HTML},      {"svg", CONTENT_XML},       {"ics", CONTENT_CALENDAR},
    {"ical", CONTENT_CALENDAR}, {"ifb", CONTENT_CALENDAR},  {"vcs", CONTENT_CALENDAR},
    {"vcf", CONTENT_CALENDAR},  {"pdf", CONTENT_PDF},       {"eml", CONTENT_MESSAGE},
    {"mht", CONTENT_MESSAGE},   {"mhtml", CONTENT_MESSAGE}, {"txt", CONTENT_TEXT},
    {"url", CONTENT_TEXT},      {"csv", CONTENT_TEXT},      {"css", CONTENT_CODE},
    {"js", CONTENT_CODE},
};

/* How a text starts, in any letter case. */
static const struct named_kind openings[] = {
    {"<!doctype html", CONTENT_HTML},
    {"<html", CONTENT_HTML},
    {"<head", CONTENT_HTML},
    {"<body", CONTENT_HTML},
    {"<?xml", CONTENT_XML},
    {"<svg", CONTENT_XML},
    {"<!doctype", CONTENT_XML},
    {"begin:vcalendar", CONTENT_CALENDAR},
    {"begin:vcard", CONTENT_CALENDAR},
    {"-----begin pgp sig", CONTENT_CODE},
    {"-----begin pgp public", CONTENT_CODE},
    {"%!ps", CONTENT_CODE},
};

static unsigned look_up(const struct named_kind *kinds, size_t count, struct span name)
{
    for (size_t i = 0; i < count; i++)
        if (span_is_nocase(name, kinds[i].name))
            return kinds[i].kind;
    return 0;
}

unsigned content_of_type(struct span type, struct span subtype)
{
    bool is_text =
        subtype.len == 0 || span_is_nocase(type, "text") || span_is_nocase(type, "message");
    if (is_text && span_is_nocase(subtype, "plain"))
        return CONTENT_TEXT;
    if (span_ends_nocase(subtype, "-headers") || span_ends_nocase(subtype, "delivery-status"))
        return CONTENT_TEXT | CONTENT_BOUNCED;
    if (is_text && span_is_nocase(subtype, "xml"))
        return CONTENT_XML;
    /* No client shows the source of RTF, which is full of schema URLs. Its first bytes decide. */
    if (span_is_nocase(subtype, "rtf"))
        return 0;
    unsigned kind = look_up(subtypes, COUNT_OF(subtypes), subtype);
    if (kind || is_text)
        return kind ? kind : CONTENT_TEXT;
    bool is_media = span_is_nocase(type, "image") || span_is_nocase(type, "audio") ||
                    span_is_nocase(type, "video");
    return is_media ? CONTENT_MEDIA : 0;
}

unsigned content_of_file_name(struct span name)
{
    /* Windows drops final dots and blanks when it saves a file. */
    while (name.len && span_at(name, name.len - 1) < 0x80 &&
           !ascii_is_alnum(name.ptr[name.len - 1]))
        name.len--;
    struct span extension = span_skip(name, span_find_last(name, '.') + 1);
    return look_up(extensions, COUNT_OF(extensions), extension);
}

static bool is_text_byte(int c)
{
    return c >= ' ' || ascii_is_space(c) || c == '\033' || c == '\032' || c == '\v';
}

static bool starts_message(struct span text)
{
    static const char names[] =
        " received return-path delivered-to message-id mime-version content-type ";
    for (bool is_first = true; span_trim(span_first(text, span_find(text, '\n'))).len;
         is_first = false) {
        struct span line = span_cut(&text, '\n');
        struct span name = field_name_in(line);
        if (!name.len && !ascii_is_space(span_at(line, 0)) &&
            !(is_first && span_starts(line, "From ")))
            return false;
        if (word_list_has(names, name))
            return true;
    }
    return false;
}

static unsigned kind_of_opening(struct span text)
{
    text = span_trim(text);
    for (size_t i = 0; i < COUNT_OF(openings); i++)
        if (span_starts_nocase(text, openings[i].name))
            return openings[i].kind;
    if (span_starts(text, "<"))
        return CONTENT_HTML | CONTENT_TEXT;
    return starts_message(text) ? CONTENT_MESSAGE : CONTENT_TEXT;
}

unsigned content_of_text(struct span head)
{
    /* Dropping NULs removes padding, and leaves the ASCII of UTF-16, which is all that we compare.
     */
    struct wide_encoding wide = wide_sniff(head, 0);
    char ascii[SNIFFED_BYTES];
    size_t len = 0;
    for (size_t i = wide.bom_len; i < head.len && len < sizeof ascii; i++)
        if (head.ptr[i])
            ascii[len++] = head.ptr[i];
    struct span text = span_make(ascii, len);
    if (!wide.bom_len && span_count(text, is_text_byte) < text.len)
        return 0;
    span_take(&text, "\xef\xbb\xbf");
    unsigned kinds = kind_of_opening(text);
    /* The MIME parser reads bytes, so a message that was saved as UTF-16 is only text to it. */
    return wide.name && kinds == CONTENT_MESSAGE ? CONTENT_TEXT : kinds;
}
