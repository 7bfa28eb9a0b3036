#include "mail/description.h"

#include "mail/encoding/words.h"
#include "mail/parameters.h"
#include "mail/syntax.h"

struct named_kind {
    const char *name;
    enum content_kind kind;
};

/* Under any main type, and with or without "x-". */
static const struct named_kind subtypes[] = {
    {"html", CONTENT_HTML},      {"amp-html", CONTENT_HTML},     {"watch-html", CONTENT_HTML},
    {"xhtml+xml", CONTENT_XML},  {"hta", CONTENT_HTML},          {"svg+xml", CONTENT_XML},
    {"svg", CONTENT_XML},        {"calendar", CONTENT_CALENDAR}, {"vcalendar", CONTENT_CALENDAR},
    {"ics", CONTENT_CALENDAR},   {"vcard", CONTENT_CALENDAR},    {"directory", CONTENT_CALENDAR},
    {"pdf", CONTENT_PDF},        {"acrobat", CONTENT_PDF},       {"rfc822", CONTENT_MESSAGE},
    {"global", CONTENT_MESSAGE}, {"news", CONTENT_MESSAGE},      {"partial", CONTENT_MESSAGE},
    {"css", CONTENT_BINARY},     {"javascript", CONTENT_BINARY},
};

static const struct named_kind extensions[] = {
    {"html", CONTENT_HTML},     {"htm", CONTENT_HTML},      {"shtml", CONTENT_HTML},
    {"shtm", CONTENT_HTML},     {"xhtml", CONTENT_XML},     {"xht", CONTENT_XML},
    {"hta", CONTENT_HTML},      {"svg", CONTENT_XML},       {"ics", CONTENT_CALENDAR},
    {"ical", CONTENT_CALENDAR}, {"ifb", CONTENT_CALENDAR},  {"vcs", CONTENT_CALENDAR},
    {"vcf", CONTENT_CALENDAR},  {"pdf", CONTENT_PDF},       {"eml", CONTENT_MESSAGE},
    {"mht", CONTENT_MESSAGE},   {"mhtml", CONTENT_MESSAGE}, {"txt", CONTENT_TEXT},
    {"url", CONTENT_TEXT},
};

static enum content_kind look_up(const struct named_kind *kinds, size_t count, struct span name,
                                 enum content_kind otherwise)
{
    for (size_t i = 0; i < count; i++)
        if (span_is_nocase(name, kinds[i].name))
            return kinds[i].kind;
    return otherwise;
}

static bool is_token_character(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '+' || c == '.' || c == '_';
}

static struct span take_token(struct span *rest)
{
    *rest = syntax_skip_blanks(*rest);
    span_take(rest, "\"");
    struct span token = span_first(*rest, span_count(*rest, is_token_character));
    *rest = syntax_skip_blanks(span_skip(*rest, token.len));
    span_take_nocase(&token, "x-");
    return token;
}

static enum content_kind kind_of_type(struct span type, struct span subtype)
{
    bool is_text =
        subtype.len == 0 || span_is_nocase(type, "text") || span_is_nocase(type, "message");
    if (is_text && span_is_nocase(subtype, "plain"))
        return CONTENT_TEXT;
    if (is_text && span_is_nocase(subtype, "xml"))
        return CONTENT_XML;
    return look_up(subtypes, COUNT_OF(subtypes), subtype, is_text ? CONTENT_TEXT : CONTENT_BINARY);
}

static enum content_kind kind_of_file_name(struct span name)
{
    /* Windows drops final dots and blanks when it saves a file. */
    while (name.len && span_at(name, name.len - 1) < 0x80 &&
           !ascii_is_alnum(name.ptr[name.len - 1]))
        name.len--;
    struct span extension = span_skip(name, span_find_last(name, '.') + 1);
    return look_up(extensions, COUNT_OF(extensions), extension, CONTENT_BINARY);
}

/* Clients differ on which of two claims counts, so the one that can hide more is read. */
static void claim(enum content_kind *kind, enum content_kind claimed)
{
    if (*kind <= CONTENT_TEXT && claimed > *kind)
        *kind = claimed;
}

static void add_file_name(struct description *description, struct span parameters, const char *key,
                          struct quota *quota)
{
    struct buffer raw = {0};
    struct buffer name = {0};
    if (parameters_get(parameters, key, &raw, quota))
        words_add_decoded(&name, buffer_span(&raw), quota);
    claim(&description->by_name, kind_of_file_name(buffer_span(&name)));
    buffer_free(&raw);
    note_and_free(quota->limits, &name);
}

static void add_text_parameters(struct description *description, struct span parameters,
                                struct quota *quota)
{
    struct buffer value = {0};
    if (description->charset.family == CHARSET_UNSTATED &&
        parameters_get(parameters, "charset", &value, quota))
        description->charset = charset_of_label(buffer_span(&value));
    if (parameters_get(parameters, "delsp", &value, quota) &&
        span_is_nocase(buffer_span(&value), "yes") &&
        parameters_get(parameters, "format", &value, quota))
        description->joins_lines = span_is_nocase(buffer_span(&value), "flowed");
    buffer_free(&value);
}

static void add_type(struct description *description, struct span value, struct quota *quota)
{
    struct span type = take_token(&value);
    struct span subtype = span_take(&value, "/") ? take_token(&value) : span_of("");
    description->has_type = true;
    if (span_is_nocase(type, "multipart")) {
        description->is_multipart = true;
        description->is_digest = span_is_nocase(subtype, "digest");
        if (description->boundary.len == 0)
            parameters_get(value, "boundary", &description->boundary, quota);
        return;
    }
    claim(&description->by_type, kind_of_type(type, subtype));
    add_text_parameters(description, value, quota);
    add_file_name(description, value, "name", quota);
}

static enum transfer_encoding encoding_of(struct span value)
{
    struct span name = take_token(&value);
    if (span_starts_nocase(name, "base64"))
        return TRANSFER_BASE64;
    if (span_starts_nocase(name, "quoted"))
        return TRANSFER_QUOTED_PRINTABLE;
    return span_starts_nocase(name, "uue") ? TRANSFER_UUENCODE : TRANSFER_IDENTITY;
}

/* A long URL is folded anywhere (RFC 2557, 4.4), and some senders quote it. */
static void set_base(struct description *description, struct span value, struct quota *quota)
{
    buffer_clear(&description->base);
    for (size_t i = 0; i < value.len; i++)
        if (!ascii_is_space(value.ptr[i]) && value.ptr[i] != '"')
            buffer_add_byte(&description->base, value.ptr[i]);
    note_if_failed(quota->limits, &description->base);
}

bool description_add(struct description *description, enum field field, struct span value,
                     struct quota *quota)
{
    switch (field) {
    case FIELD_CONTENT_TYPE:
        add_type(description, value, quota);
        return true;
    case FIELD_CONTENT_DISPOSITION:
        add_file_name(description, value, "filename", quota);
        return true;
    case FIELD_CONTENT_BASE:
    case FIELD_CONTENT_LOCATION:
        if (field == FIELD_CONTENT_BASE || description->base.len == 0)
            set_base(description, value, quota);
        return true;
    case FIELD_CONTENT_TRANSFER_ENCODING:
        if (description->encoding == TRANSFER_IDENTITY)
            description->encoding = encoding_of(value);
        return true;
    default:
        return false;
    }
}

void description_settle(struct description *description, enum content_kind usual)
{
    if (!description->has_type)
        description->by_type = usual;
    /* What stands outside the parts of a multipart is text. */
    if (description->is_multipart && description->by_type != CONTENT_HTML)
        description->by_type = CONTENT_TEXT;
    else if (!description->is_multipart)
        claim(&description->by_type, description->by_name);
    /* A message is read in one way only, or nesting would multiply the work. */
    if (description->by_name == description->by_type || description->by_name == CONTENT_TEXT ||
        description->by_name == CONTENT_MESSAGE || description->by_type == CONTENT_MESSAGE)
        description->by_name = CONTENT_BINARY;
}

void description_free(struct description *description)
{
    buffer_free(&description->boundary);
    buffer_free(&description->base);
    *description = (struct description){0};
}
