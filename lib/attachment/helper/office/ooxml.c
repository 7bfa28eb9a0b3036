/*
 * The dialect of Office Open XML (ECMA-376), and of the XML files of Office 2003. Word, Excel and
 * PowerPoint use the same few names for runs, paragraphs and text, so one table serves them all.
 */
#include <assert.h>
#include <stdlib.h>
#include <unistr.h>

#include "attachment/helper/office/field.h"
#include "attachment/helper/office/formula.h"
#include "attachment/helper/office/xml.h"
#include "base/word_list.h"
#include "result/limits.h"

enum element {
    OTHER,
    BREAK, /* no name continues across its start or its end */
    RUN,
    RUN_PROPERTIES,
    HIDDEN_RUN,
    MOVED_AWAY,
    HYPHEN,
    CELL,
    CELL_2003,
    STRING_LIST, /* of a chart, whose values are text */
    FIELD_MARK,
    SIMPLE_FIELD,
    HYPERLINK,
    RUN_HYPERLINK,
    SHAPE,
    RELATIONSHIP,
    /* The characters inside the rest are collected. */
    TEXT,
    DELETED_TEXT,
    LINE, /* holds text that stands alone */
    PAGE_HEADER,
    VALUE,
    FORMULA,
    FIELD_INSTRUCTION,
};

static bool holds_text(enum element element)
{
    return element >= TEXT;
}

/* Sorted as strcmp does. */
static const struct named_element {
    const char *name;
    enum element element;
} elements[] = {
    {"Cell", CELL_2003},
    {"Data", LINE},
    {"Relationship", RELATIONSHIP},
    {"br", BREAK},
    {"c", CELL},
    {"calculatedColumnFormula", FORMULA},
    {"comment", BREAK},
    {"cr", BREAK},
    {"definedName", FORMULA},
    {"delInstrText", FIELD_INSTRUCTION},
    {"delText", DELETED_TEXT},
    {"endnoteReference", BREAK},
    {"evenFooter", PAGE_HEADER},
    {"evenHeader", PAGE_HEADER},
    {"f", FORMULA},
    {"firstFooter", PAGE_HEADER},
    {"firstHeader", PAGE_HEADER},
    {"fldChar", FIELD_MARK},
    {"fldSimple", SIMPLE_FIELD},
    {"footnoteReference", BREAK},
    {"hlink", HYPERLINK},
    {"hlinkClick", RUN_HYPERLINK},
    {"hyperlink", HYPERLINK},
    {"instrText", FIELD_INSTRUCTION},
    {"moveFrom", MOVED_AWAY},
    {"noBreakHyphen", HYPHEN},
    {"oddFooter", PAGE_HEADER},
    {"oddHeader", PAGE_HEADER},
    {"oval", SHAPE},
    {"p", BREAK},
    {"ptab", BREAK},
    {"r", RUN},
    {"rPh", BREAK},
    {"rPr", RUN_PROPERTIES},
    {"rect", SHAPE},
    {"roundrect", SHAPE},
    {"rt", BREAK},
    {"shape", SHAPE},
    {"si", BREAK},
    {"strCache", STRING_LIST},
    {"sym", BREAK},
    {"t", TEXT},
    {"tab", BREAK},
    {"text", LINE},
    {"v", VALUE},
    {"vanish", HIDDEN_RUN},
};

static int compare_names(const void *name, const void *entry)
{
    const char *wanted = name, *candidate = ((const struct named_element *)entry)->name;
    return wanted[0] != candidate[0] ? wanted[0] - candidate[0] : strcmp(wanted, candidate);
}

static enum element element_of(const char *name)
{
    const struct named_element *found =
        bsearch(name, elements, COUNT_OF(elements), sizeof *elements, compare_names);
    return found ? found->element : OTHER;
}

static bool begin(struct xml_part *part, const char *root)
{
    static const char bodies[] = " document workbook presentation worddocument ";
    /* These parts show no text, and they are most of a short document. */
    static const char formatting[] = " styles stylesheet theme fonts numbering settings calcchain "
                                     "types tblstylelst properties coreproperties ";
    part->document->has_body |= word_list_has(bodies, span_of(root));
    return !word_list_has(formatting, span_of(root));
}

struct hyperlink {
    struct table_entry entry;
    struct span url;
};

/* An ID belongs to one part. The relationships of "slide1.xml" are in "slide1.xml.rels". */
static void make_key(struct buffer *key, struct span part_name, struct span id)
{
    if (span_ends_nocase(part_name, ".rels"))
        part_name.len -= strlen(".rels");
    buffer_printf(key, "%.*s#%.*s", SPAN_ARGS(part_name), SPAN_ARGS(id));
}

static void remember_hyperlink(struct xml_part *part, struct span id, struct span url)
{
    struct document *document = part->document;
    struct buffer key = {0};
    make_key(&key, part->name, id);
    if (!table_find(&document->hyperlinks, buffer_span(&key))) {
        struct hyperlink *link =
            table_add_new(&document->hyperlinks, &document->arena, buffer_span(&key), sizeof *link);
        if (link)
            link->url = span_of(arena_copy(&document->arena, url));
        else
            reading_incomplete(document->reading);
    }
    reading_release(document->reading, &key);
}

/* The type of a relationship is a URL too, but only its target leads anywhere. */
static void read_relationship(struct xml_part *part, const char **attributes)
{
    struct span url = xml_attribute(attributes, "Target");
    struct span type = xml_attribute(attributes, "Type");
    if (!span_is_nocase(xml_attribute(attributes, "TargetMode"), "External")) {
        /* Word imports such a part as HTML or RTF. With this name, it is parsed only as XML. */
        if (span_ends_nocase(type, "/aFChunk") && span_ends_nocase(url, ".xml"))
            reading_unread(part->document->reading, UNREAD_DOCUMENT);
        return;
    }
    bool is_hyperlink = span_ends_nocase(type, "/hyperlink");
    reading_url(part->document->reading, is_hyperlink ? RECORD_LINK : RECORD_IMAGE, url);
    if (is_hyperlink)
        remember_hyperlink(part, xml_attribute(attributes, "Id"), url);
}

static void begin_hyperlink(struct xml_part *part, const char **attributes)
{
    struct reading *reading = part->document->reading;
    struct buffer key = {0};
    make_key(&key, part->name, xml_attribute(attributes, "id"));
    const struct hyperlink *link = table_find(&part->document->hyperlinks, buffer_span(&key));
    reading_release(reading, &key);
    /* Word 2003 has the URL in place of a relationship. */
    struct span url = xml_attribute(attributes, "dest");
    reading_url(reading, RECORD_LINK, url);
    reading_begin_anchor(reading, link ? link->url : url);
}

/* A field is "begin", its instruction, "separate", what it shows, and "end". */
static void read_field_mark(struct xml_part *part, struct span type)
{
    field_read(part->document->reading, buffer_span(&part->instruction));
    buffer_clear(&part->instruction);
    if (span_is(type, "end"))
        reading_end_anchor(part->document->reading);
}

static bool is_switched_on(const char **attributes)
{
    struct span value = xml_attribute(attributes, "val");
    return !span_is(value, "0") && !span_is(value, "false") && !span_is(value, "off");
}

static void start(struct xml_part *part, const char *name, const char **attributes)
{
    struct reading *reading = part->document->reading;
    enum element element = element_of(name);
    switch (element) {
    case BREAK:
        reading_break(reading);
        break;
    case RUN:
        part->is_hidden = part->is_run_anchor = false;
        break;
    case HIDDEN_RUN:
        part->is_hidden = is_switched_on(attributes);
        break;
    case MOVED_AWAY:
        part->is_moved_away = true;
        break;
    case HYPHEN:
        reading_text(reading, span_of("-"));
        break;
    case CELL:
        reading_break(reading);
        part->is_string_cell = span_is(xml_attribute(attributes, "t"), "str");
        break;
    case CELL_2003:
        reading_url(reading, RECORD_LINK, xml_attribute(attributes, "HRef"));
        formula_read(reading, xml_attribute(attributes, "Formula"));
        break;
    case STRING_LIST:
        part->is_string_cell = true;
        break;
    case FIELD_MARK:
        read_field_mark(part, xml_attribute(attributes, "fldCharType"));
        break;
    case SIMPLE_FIELD:
        field_read(reading, xml_attribute(attributes, "instr"));
        break;
    case RUN_HYPERLINK:
        /* Outside a run it belongs to a picture or a shape, and shows no text. */
        part->is_run_anchor = part->is_in_run_properties;
        if (part->is_run_anchor)
            begin_hyperlink(part, attributes);
        break;
    case RUN_PROPERTIES:
        part->is_in_run_properties = true;
        break;
    case HYPERLINK:
        begin_hyperlink(part, attributes);
        break;
    case SHAPE:
        reading_url(reading, RECORD_LINK, xml_attribute(attributes, "href"));
        break;
    case RELATIONSHIP:
        read_relationship(part, attributes);
        break;
    default:
        part->text_depth += holds_text(element);
        break;
    }
}

/* Excel writes a character that XML forbids, such as a carriage return, as _x000D_. */
static void add_unescaped(struct reading *reading, struct span text)
{
    for (size_t at; (at = span_find_text(text, "_x")) < text.len;) {
        int high = ascii_hex_pair(span_at(text, at + 2), span_at(text, at + 3));
        int low = ascii_hex_pair(span_at(text, at + 4), span_at(text, at + 5));
        uint8_t utf8[4];
        int len = high >= 0 && low >= 0 && span_at(text, at + 6) == '_'
                      ? u8_uctomb(utf8, (ucs4_t)(high << 8 | low), sizeof utf8)
                      : 0;
        reading_text(reading, span_first(text, len > 0 ? at : at + 1));
        reading_text(reading, span_make(utf8, len > 0 ? (size_t)len : 0));
        text = span_skip(text, len > 0 ? at + strlen("_x0000_") : at + 1);
    }
    reading_text(reading, text);
}

/* A sheet's header or footer has codes in its text: &C, &12 and &"Arial,Bold". */
static void read_page_header(struct reading *reading, struct span text)
{
    while (text.len) {
        reading_line(reading, span_cut(&text, '&'));
        size_t digits = span_count(text, ascii_is_digit);
        if (span_take(&text, "\""))
            span_cut(&text, '"');
        else
            text = span_skip(text, digits                   ? digits
                                   : span_starts(text, "K") ? strlen("Krrggbb")
                                                            : 1);
    }
}

static void read_content(struct xml_part *part, enum element element)
{
    struct reading *reading = part->document->reading;
    struct span content = buffer_span(&part->content);
    assert(part->text_depth > 0);
    part->text_depth--;
    if (element == DELETED_TEXT || (element == TEXT && (part->is_hidden || part->is_moved_away)))
        reading_hidden_text(reading, content);
    else if (element == TEXT)
        add_unescaped(reading, content);
    else if (element == LINE || (element == VALUE && part->is_string_cell))
        reading_line(reading, content);
    else if (element == PAGE_HEADER)
        read_page_header(reading, content);
    else if (element == FORMULA)
        formula_read(reading, content);
    else if (element == FIELD_INSTRUCTION)
        buffer_add(&part->instruction, content);
    buffer_clear(&part->content);
}

static void end(struct xml_part *part, const char *name)
{
    struct reading *reading = part->document->reading;
    enum element element = element_of(name);
    switch (element) {
    case BREAK:
    case CELL:
        reading_break(reading);
        break;
    case RUN:
        if (part->is_run_anchor)
            reading_end_anchor(reading);
        part->is_hidden = part->is_run_anchor = false;
        break;
    case MOVED_AWAY:
        part->is_moved_away = false;
        break;
    case HYPERLINK:
    case SIMPLE_FIELD:
        reading_end_anchor(reading);
        break;
    case RUN_PROPERTIES:
        part->is_in_run_properties = false;
        break;
    case STRING_LIST:
        part->is_string_cell = false;
        break;
    default:
        if (holds_text(element))
            read_content(part, element);
        break;
    }
}

static void characters(struct xml_part *part, struct span text)
{
    if (part->text_depth)
        buffer_add(&part->content, text);
}

const struct xml_dialect ooxml_dialect = {begin, start, end, characters};
