#include "attachment/helper/outlook/tnef.h"

#include "attachment/bytes.h"
#include "attachment/helper/codepage.h"
#include "attachment/helper/file.h"
#include "attachment/helper/outlook/compressed_rtf.h"
#include "attachment/helper/outlook/properties.h"

/* The lower half of an attribute's ID. The upper half is its type, on which producers differ. */
enum attribute {
    ATTRIBUTE_SUBJECT = 0x8004,
    ATTRIBUTE_BODY = 0x800c,
    ATTRIBUTE_FILE_DATA = 0x800f,
    ATTRIBUTE_FILE_NAME = 0x8010,
    ATTRIBUTE_NEXT_FILE = 0x9002,
    ATTRIBUTE_MESSAGE_PROPERTIES = 0x9003,
    ATTRIBUTE_FILE_PROPERTIES = 0x9005,
    ATTRIBUTE_CODEPAGE = 0x9007,
};

enum { GUID_SIZE = 16 };

struct tnef {
    struct reading *reading;
    unsigned codepage;
    /* These are read when their message or attachment ends, as a code page or name may follow. */
    struct span html;
    unsigned html_codepage;
    struct span file;
    struct buffer file_name;
    bool is_file_a_message;
};

static void read_text(struct tnef *tnef, unsigned codepage, struct span bytes)
{
    struct buffer text = {0};
    codepage_decode_string(&text, codepage, bytes);
    reading_line(tnef->reading, buffer_span(&text));
    reading_release(tnef->reading, &text);
}

static void read_compressed_rtf(struct tnef *tnef, struct span compressed)
{
    struct buffer rtf = {0};
    compressed_rtf_expand(tnef->reading, compressed, &rtf);
    file_read(tnef->reading, span_of(""), buffer_span(&rtf));
    reading_release(tnef->reading, &rtf);
}

static void finish_html(struct tnef *tnef)
{
    struct buffer html = {0};
    codepage_decode(&html, tnef->html_codepage ? tnef->html_codepage : tnef->codepage, tnef->html);
    if (html.len)
        reading_item(RECORD_HTML, span_of(""), buffer_span(&html));
    reading_release(tnef->reading, &html);
    tnef->html = span_of("");
}

static void set_file_name(struct tnef *tnef, unsigned codepage, struct span bytes)
{
    buffer_clear(&tnef->file_name);
    codepage_decode_string(&tnef->file_name, codepage, bytes);
}

static void finish_file(struct tnef *tnef)
{
    if (tnef->file.len && reading_count_member(tnef->reading)) {
        if (tnef->is_file_a_message)
            reading_item(RECORD_MESSAGE, span_of(""), tnef->file);
        else
            file_read(tnef->reading, buffer_span(&tnef->file_name), tnef->file);
    }
    tnef->file = span_of("");
    tnef->is_file_a_message = false;
    buffer_clear(&tnef->file_name);
}

static void set_file(struct tnef *tnef, struct span content)
{
    if (tnef->file.len)
        finish_file(tnef);
    tnef->file = content;
}

static void read_media_type(struct tnef *tnef, unsigned codepage, struct span bytes)
{
    struct buffer type = {0};
    codepage_decode_string(&type, codepage, bytes);
    tnef->is_file_a_message = media_type_is_message(buffer_span(&type));
    reading_release(tnef->reading, &type);
}

static void read_property(struct tnef *tnef, uint32_t id, uint32_t type, struct span value)
{
    unsigned codepage = type == TYPE_UTF16 ? CODEPAGE_UTF16 : tnef->codepage;
    switch (id) {
    case PROPERTY_SUBJECT:
    case PROPERTY_BODY:
    case PROPERTY_ATTACHMENT_PATH: /* the URL of a file that is kept in the cloud */
        read_text(tnef, codepage, value);
        break;
    case PROPERTY_COMPRESSED_RTF:
        read_compressed_rtf(tnef, value);
        break;
    case PROPERTY_HTML:
        finish_html(tnef);
        tnef->html = value;
        if (type == TYPE_UTF16) {
            tnef->html_codepage = CODEPAGE_UTF16;
            finish_html(tnef);
        }
        break;
    case PROPERTY_HTML_CODEPAGE:
        tnef->html_codepage = little_endian_at(value, 0, 4);
        break;
    case PROPERTY_FILE_NAME:
        set_file_name(tnef, codepage, value);
        break;
    case PROPERTY_MEDIA_TYPE:
        read_media_type(tnef, codepage, value);
        break;
    case PROPERTY_ATTACHMENT_DATA:
        set_file(tnef, span_skip(value, type == TYPE_OBJECT ? GUID_SIZE : 0));
        break;
    default:
        break;
    }
}

/* The size of a value with its padding, or 0 if each value states its size. */
static size_t fixed_size(uint32_t type)
{
    enum { DOUBLE = 0x05, CURRENCY = 0x06, DATE = 0x07, LONG_INTEGER = 0x14, GUID = 0x48 };
    switch (type) {
    case TYPE_OBJECT:
    case TYPE_STRING:
    case TYPE_UTF16:
    case TYPE_BINARY:
        return 0;
    case DOUBLE:
    case CURRENCY:
    case DATE:
    case LONG_INTEGER:
    case TYPE_TIME:
        return 8;
    case GUID:
        return GUID_SIZE;
    default:
        return 4;
    }
}

static struct span take_padded(struct cursor *cursor)
{
    struct span value = cursor_take(cursor, cursor_number(cursor, 4));
    cursor->rest = span_skip(cursor->rest, -value.len % 4);
    return value;
}

/* A property with a high ID also has a name, which is a GUID and then a number or a string. */
static void skip_property_name(struct cursor *cursor)
{
    cursor_take(cursor, GUID_SIZE);
    if (cursor_number(cursor, 4) == 0)
        cursor_take(cursor, 4);
    else
        take_padded(cursor);
}

static void read_properties(struct tnef *tnef, struct span list)
{
    enum { FIRST_NAMED_PROPERTY = 0x8000 };
    struct cursor cursor = {.rest = list};
    for (uint32_t left = cursor_number(&cursor, 4); left && !cursor.overran; left--) {
        uint32_t type = cursor_number(&cursor, 2);
        uint32_t id = cursor_number(&cursor, 2);
        if (id >= FIRST_NAMED_PROPERTY)
            skip_property_name(&cursor);
        size_t size = fixed_size(type & ~(uint32_t)TYPE_MULTIPLE);
        uint32_t values = type & TYPE_MULTIPLE || !size ? cursor_number(&cursor, 4) : 1;
        for (; values && !cursor.overran; values--)
            read_property(tnef, id, type, size ? cursor_take(&cursor, size) : take_padded(&cursor));
    }
    if (cursor.overran)
        reading_incomplete(tnef->reading);
}

static void read_attribute(struct tnef *tnef, uint32_t id, struct span value)
{
    switch (id) {
    case ATTRIBUTE_CODEPAGE:
        tnef->codepage = little_endian_at(value, 0, 4);
        break;
    case ATTRIBUTE_SUBJECT:
    case ATTRIBUTE_BODY:
        read_text(tnef, tnef->codepage, value);
        break;
    case ATTRIBUTE_NEXT_FILE:
        finish_file(tnef);
        break;
    case ATTRIBUTE_FILE_NAME:
        set_file_name(tnef, tnef->codepage, value);
        break;
    case ATTRIBUTE_FILE_DATA:
        set_file(tnef, value);
        break;
    case ATTRIBUTE_MESSAGE_PROPERTIES:
    case ATTRIBUTE_FILE_PROPERTIES:
        read_properties(tnef, value);
        break;
    default:
        break;
    }
}

static bool is_padding(int c)
{
    return c == 0 || ascii_is_space(c);
}

/* Checksums are not tested: some versions of Outlook write wrong ones. */
void tnef_read(struct reading *reading, struct span content)
{
    enum { MESSAGE_LEVEL = 1, ATTACHMENT_LEVEL = 2 };
    struct tnef tnef = {.reading = reading, .codepage = CODEPAGE_WESTERN};
    struct cursor cursor = {.rest = content};
    cursor_take(&cursor, 6); /* the signature and a key */
    while (span_at(cursor.rest, 0) == MESSAGE_LEVEL ||
           span_at(cursor.rest, 0) == ATTACHMENT_LEVEL) {
        cursor_take(&cursor, 1);
        uint32_t id = cursor_number(&cursor, 4) & UINT16_MAX;
        read_attribute(&tnef, id, cursor_take(&cursor, cursor_number(&cursor, 4)));
        cursor_take(&cursor, 2); /* the checksum */
    }
    if (cursor.overran || span_count(cursor.rest, is_padding) < cursor.rest.len)
        reading_incomplete(reading);
    finish_html(&tnef);
    finish_file(&tnef);
    reading_release(reading, &tnef.file_name);
}
