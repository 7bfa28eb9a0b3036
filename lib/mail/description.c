#include "mail/description.h"

#include "mail/encoding/encoded_words.h"
#include "mail/parameters.h"
#include "mail/syntax.h"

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

static void add_file_name(struct description *description, struct span parameters, const char *key,
                          struct quota *quota)
{
    struct buffer raw = {0};
    struct buffer name = {0};
    if (parameters_get(parameters, key, &raw, quota))
        words_add_decoded(&name, buffer_span(&raw), quota);
    description->by_name |= content_of_file_name(buffer_span(&name));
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
    description->by_type |= content_of_type(type, subtype);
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

unsigned description_kinds(const struct description *description, enum content_kind usual)
{
    /* What stands outside the parts of a multipart is text. */
    if (description->is_multipart)
        return description->by_type & CONTENT_HTML ? CONTENT_HTML : CONTENT_TEXT;
    unsigned by_type = description->has_type ? description->by_type : usual;
    /* Clients name an attached message after its subject, which says nothing about its kind. */
    return by_type == CONTENT_MESSAGE ? by_type : by_type | description->by_name;
}

void description_free(struct description *description)
{
    buffer_free(&description->boundary);
    buffer_free(&description->base);
    *description = (struct description){0};
}
