/* The dialect of OpenDocument, in which all text stands in paragraphs and headings. */
#include <assert.h>

#include "attachment/helper/office/formula.h"
#include "attachment/helper/office/xml.h"
#include "base/word_list.h"
#include "result/limits.h"

static const char paragraphs[] = " p h ";

/* A name continues across these. Any other element, such as a tab or a footnote, ends it. */
static const char inline_elements[] = " span a bookmark bookmark-start bookmark-end meta change "
                                      "change-end change-start reference-mark soft-page-break ";

/* The document loads what these refer to. Any other reference is for a reader to follow. */
static const char loading_elements[] = " image fill-image background-image object plugin sound "
                                       "floating-frame section-source table-source font-face-uri ";

static bool begin(struct xml_part *part, const char *root)
{
    static const char bodies[] = " document document-content ";
    static const char others[] = " document-styles manifest ";
    part->document->has_body |= word_list_has(bodies, span_of(root));
    return word_list_has(bodies, span_of(root)) || word_list_has(others, span_of(root));
}

static void start(struct xml_part *part, const char *name, const char **attributes)
{
    struct reading *reading = part->document->reading;
    if (!word_list_has(inline_elements, span_of(name)))
        reading_break(reading);
    part->text_depth += word_list_has(paragraphs, span_of(name));
    part->document->is_encrypted |= strcmp(name, "encryption-data") == 0;
    /* A flat document holds its pictures and objects in base64. */
    part->is_hidden = strcmp(name, "binary-data") == 0;
    if (part->is_hidden)
        reading_unread(reading, UNREAD_IMAGE);

    struct span url = xml_attribute(attributes, "href");
    /* The template is named in the metadata of a flat document, and is not shown. */
    if (url.len && strcmp(name, "template") != 0)
        reading_url(reading,
                    word_list_has(loading_elements, span_of(name)) ? RECORD_IMAGE : RECORD_LINK,
                    url);
    if (strcmp(name, "a") == 0 && part->text_depth)
        reading_begin_anchor(reading, url);
    if (strcmp(name, "table-cell") == 0)
        formula_read(reading, xml_attribute(attributes, "formula"));
}

static void end(struct xml_part *part, const char *name)
{
    struct reading *reading = part->document->reading;
    if (strcmp(name, "a") == 0)
        reading_end_anchor(reading);
    if (!word_list_has(inline_elements, span_of(name)))
        reading_break(reading);
    if (word_list_has(paragraphs, span_of(name))) {
        assert(part->text_depth > 0);
        part->text_depth--;
    }
    part->is_hidden = false;
}

static void characters(struct xml_part *part, struct span text)
{
    if (part->text_depth && !part->is_hidden)
        reading_text(part->document->reading, text);
}

const struct xml_dialect opendocument_dialect = {begin, start, end, characters};
