#include "attachment/helper/office/xml.h"

#include <expat.h>
#include <unicode/ucnv.h>

/* expat allocates for each open element, and has no limit of its own. */
enum { MAX_DEPTH = 1000 };

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

struct span xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(without_prefix(attributes[0]), name) == 0 &&
            !span_starts(span_of(attributes[0]), "xmlns:"))
            return span_of(attributes[1]);
    return span_of("");
}

static struct span namespace_of(const char *element, const char **attributes)
{
    size_t prefix_and_colon = (size_t)(without_prefix(element) - element);
    struct span prefix = span_make(element, prefix_and_colon ? prefix_and_colon - 1 : 0);
    for (; *attributes; attributes += 2) {
        struct span name = span_of(attributes[0]);
        if (span_take(&name, "xmlns") && span_equal(span_skip(name, 1), prefix))
            return span_of(attributes[1]);
    }
    return span_of("");
}

static const struct xml_dialect *dialect_of(struct span namespace)
{
    static const struct {
        const char *namespace;
        const struct xml_dialect *dialect;
    } dialects[] = {
        {"http://schemas.openxmlformats.org/", &ooxml_dialect},
        {"http://purl.oclc.org/ooxml/", &ooxml_dialect},
        {"http://schemas.microsoft.com/office/", &ooxml_dialect},
        {"urn:schemas-microsoft-com:office:", &ooxml_dialect},
        {"urn:oasis:names:tc:opendocument:", &opendocument_dialect},
        {"http://openoffice.org/200", &opendocument_dialect},
    };
    for (size_t i = 0; i < COUNT_OF(dialects); i++)
        if (span_starts(namespace, dialects[i].namespace))
            return dialects[i].dialect;
    return NULL;
}

static void stop(struct xml_part *part)
{
    part->is_done = true;
    XML_StopParser(part->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes)
{
    struct xml_part *part = context;
    part->dialect->start(part, without_prefix(name), attributes);
    if (++part->depth > MAX_DEPTH) {
        reading_incomplete(part->document->reading);
        stop(part);
    }
}

static void on_end(void *context, const char *name)
{
    struct xml_part *part = context;
    part->dialect->end(part, without_prefix(name));
    part->depth -= part->depth > 0;
}

static void on_characters(void *context, const char *text, int len)
{
    struct xml_part *part = context;
    part->dialect->characters(part, span_make(text, (size_t)len));
}

static void on_root(void *context, const char *name, const char **attributes)
{
    struct xml_part *part = context;
    part->dialect = dialect_of(namespace_of(name, attributes));
    if (!part->dialect || !part->dialect->begin(part, without_prefix(name))) {
        stop(part);
        return;
    }
    XML_SetElementHandler(part->parser, on_start, on_end);
    XML_SetCharacterDataHandler(part->parser, on_characters);
}

static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_declarations)
{
    (void)name, (void)system_id, (void)public_id;
    struct xml_part *part = context;
    if (has_declarations) {
        reading_incomplete(part->document->reading);
        stop(part);
    }
}

/* Returns the character, or -2 for the first byte of two, as expat has it. */
static int decode(UConverter *converter, const char *bytes, size_t len)
{
    enum { REPLACEMENT = 0xfffd };
    UErrorCode status = U_ZERO_ERROR;
    ucnv_reset(converter);
    UChar32 c = ucnv_getNextUChar(converter, &bytes, bytes + len, &status);
    if (status == U_TRUNCATED_CHAR_FOUND && len == 1)
        return -2;
    return U_SUCCESS(status) && c >= 0x80 && c < REPLACEMENT ? c : REPLACEMENT;
}

static int decode_pair(void *converter, const char *bytes)
{
    return decode(converter, bytes, 2);
}

static void close_converter(void *converter)
{
    ucnv_close(converter);
}

/* expat itself knows only UTF-8, UTF-16 and Latin-1. */
static int on_encoding(void *context, const char *name, XML_Encoding *encoding)
{
    (void)context;
    UErrorCode status = U_ZERO_ERROR;
    UConverter *converter = ucnv_open(name, &status);
    if (!converter)
        return XML_STATUS_ERROR;
    ucnv_setToUCallBack(converter, UCNV_TO_U_CALLBACK_STOP, NULL, NULL, NULL, &status);
    *encoding =
        (XML_Encoding){.data = converter, .convert = decode_pair, .release = close_converter};
    for (int byte = 0; byte <= UINT8_MAX; byte++)
        encoding->map[byte] = byte < 0x80 ? byte : decode(converter, &(char){(char)byte}, 1);
    return XML_STATUS_OK;
}

static void parse(struct xml_part *part, struct span bytes, bool is_last)
{
    if (part->is_done)
        return;
    if (part->parser && XML_Parse(part->parser, bytes.ptr, (int)bytes.len, is_last))
        return;
    if (!part->is_done)
        reading_incomplete(part->document->reading);
    part->is_done = true;
}

bool xml_part_write(struct xml_part *part, struct span bytes)
{
    /* expat copies what it is given, and most parts are given up at their root element. */
    enum { FIRST_PIECE = 4096 };
    if (!part->parser && bytes.len) {
        part->parser = XML_ParserCreate(NULL);
        XML_SetUserData(part->parser, part);
        XML_SetUnknownEncodingHandler(part->parser, on_encoding, NULL);
        XML_SetStartElementHandler(part->parser, on_root);
        XML_SetStartDoctypeDeclHandler(part->parser, on_doctype);
        parse(part, span_first(bytes, FIRST_PIECE), false);
        bytes = span_skip(bytes, FIRST_PIECE);
    }
    if (bytes.len)
        parse(part, bytes, false);
    return !part->is_done;
}

void xml_part_close(struct xml_part *part)
{
    struct reading *reading = part->document->reading;
    if (part->parser)
        parse(part, span_of(""), true);
    XML_ParserFree(part->parser);
    reading_end_anchor(reading);
    reading_break(reading);
    reading_release(reading, &part->content);
    reading_release(reading, &part->instruction);
}
