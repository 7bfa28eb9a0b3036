/*
 * Looks up the elements and attributes of HTML, SVG and VML that matter for finding links. Any
 * other name is "unknown". Thread-safe, and nothing here can fail.
 */
#ifndef EXTRACT_HTML_NAMES_H
#define EXTRACT_HTML_NAMES_H

#include "base/span.h"

/* A name in lower case, padded with NULs. One that fills `text` is too long to be known. */
struct html_name {
    char text[16];
    size_t len;
    bool has_prefix; /* `text` is what follows the last colon */
};

enum html_element {
    ELEMENT_UNKNOWN,
    ELEMENT_INLINE,
    ELEMENT_BLOCK, /* or any other element that separates the text around it */
    ELEMENT_ANCHOR,
    ELEMENT_SHAPE, /* of VML, in which Outlook draws buttons */
    ELEMENT_AREA,
    ELEMENT_BASE,
    ELEMENT_META,
    ELEMENT_LINK,
    ELEMENT_RESOURCE,  /* loads its href by itself */
    ELEMENT_ANIMATION, /* of SVG, which can give a link its href */
    ELEMENT_OBJECT,
    ELEMENT_TABLE,
    ELEMENT_ROW,
    ELEMENT_CELL,
    ELEMENT_STYLE,
    ELEMENT_SCRIPT,
    ELEMENT_ESCAPABLE_TEXT, /* holds text with character references, and no tags */
    ELEMENT_LITERAL_TEXT,
    ELEMENT_PLAINTEXT,
    ELEMENT_FALLBACK,    /* holds markup that only some clients show */
    ELEMENT_FOREIGN,     /* starts SVG or MathML */
    ELEMENT_INTEGRATION, /* holds HTML inside SVG or MathML */
    ELEMENT_TITLE,       /* escapable text in HTML, and an integration point in SVG */
    ELEMENT_TEXT_SPAN,   /* inline in SVG */
    ELEMENT_DATA_ISLAND, /* holds metadata as XML */
};

enum html_attribute {
    ATTRIBUTE_UNKNOWN,
    ATTRIBUTE_HREF,
    ATTRIBUTE_PREFIXED_HREF,
    ATTRIBUTE_ACTION,
    ATTRIBUTE_FORMACTION,
    ATTRIBUTE_ACTION_XHR,
    ATTRIBUTE_FROM,
    ATTRIBUTE_TO,
    ATTRIBUTE_VALUES,
    ATTRIBUTE_SRC,
    ATTRIBUTE_LOWSRC,
    ATTRIBUTE_DYNSRC,
    ATTRIBUTE_BACKGROUND,
    ATTRIBUTE_POSTER,
    ATTRIBUTE_DATA,
    ATTRIBUTE_SRCSET,
    ATTRIBUTE_IMAGESRCSET,
    ATTRIBUTE_PING,
    ATTRIBUTE_STYLE,
    ATTRIBUTE_SRCDOC,
    ATTRIBUTE_HTTP_EQUIV,
    ATTRIBUTE_CONTENT,
    ATTRIBUTE_REL,
};

/* True if the text on both sides of the element's tags joins, unless a style says otherwise. */
static inline bool html_element_is_inline(enum html_element element)
{
    return element == ELEMENT_INLINE || element == ELEMENT_ANCHOR || element == ELEMENT_UNKNOWN;
}

/* Ignores the name's prefix. */
enum html_element html_element_named(const struct html_name *name);
enum html_attribute html_attribute_named(const struct html_name *name);

#endif
