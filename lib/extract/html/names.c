#include "extract/html/names.h"

static const char *const element_names[] = {
    [ELEMENT_INLINE] = "b big code em font i nobr ruby s small span strike strong sub sup tt u var",
    [ELEMENT_BLOCK] = "address article aside audio blockquote body br button caption center dd "
                      "details dialog dir div dl dt embed fieldset figcaption figure footer form "
                      "frame frameset h1 h2 h3 h4 h5 h6 head header hgroup hr html img input "
                      "legend li listing main marquee menu nav ol optgroup option p pre q rt "
                      "section select summary tbody tfoot thead ul video",
    [ELEMENT_ANCHOR] = "a",
    [ELEMENT_SHAPE] = "arc curve line oval polyline rect roundrect shape",
    [ELEMENT_AREA] = "area",
    [ELEMENT_BASE] = "base",
    [ELEMENT_META] = "meta",
    [ELEMENT_LINK] = "link",
    [ELEMENT_RESOURCE] = "feimage fill image imagedata use",
    [ELEMENT_ANIMATION] = "animate set",
    [ELEMENT_OBJECT] = "object",
    [ELEMENT_TABLE] = "table",
    [ELEMENT_ROW] = "tr",
    [ELEMENT_CELL] = "td th",
    [ELEMENT_STYLE] = "style",
    [ELEMENT_SCRIPT] = "script",
    [ELEMENT_ESCAPABLE_TEXT] = "textarea",
    [ELEMENT_LITERAL_TEXT] = "xmp",
    [ELEMENT_PLAINTEXT] = "plaintext",
    [ELEMENT_FALLBACK] = "iframe noembed noframes",
    [ELEMENT_FOREIGN] = "math svg",
    [ELEMENT_INTEGRATION] = "annotation-xml desc foreignobject mi mn mo ms mtext",
    [ELEMENT_TITLE] = "title",
    [ELEMENT_TEXT_SPAN] = "textpath tspan",
    [ELEMENT_DATA_ISLAND] = "metadata xml",
};

static const char *const attribute_names[] = {
    [ATTRIBUTE_HREF] = "href",
    [ATTRIBUTE_ACTION] = "action",
    [ATTRIBUTE_FORMACTION] = "formaction",
    [ATTRIBUTE_ACTION_XHR] = "action-xhr",
    [ATTRIBUTE_FROM] = "from",
    [ATTRIBUTE_TO] = "to",
    [ATTRIBUTE_VALUES] = "values",
    [ATTRIBUTE_SRC] = "src",
    [ATTRIBUTE_LOWSRC] = "lowsrc",
    [ATTRIBUTE_DYNSRC] = "dynsrc",
    [ATTRIBUTE_BACKGROUND] = "background",
    [ATTRIBUTE_POSTER] = "poster",
    [ATTRIBUTE_DATA] = "data",
    [ATTRIBUTE_SRCSET] = "srcset",
    [ATTRIBUTE_IMAGESRCSET] = "imagesrcset",
    [ATTRIBUTE_PING] = "ping",
    [ATTRIBUTE_STYLE] = "style",
    [ATTRIBUTE_SRCDOC] = "srcdoc",
    [ATTRIBUTE_HTTP_EQUIV] = "http-equiv",
    [ATTRIBUTE_CONTENT] = "content",
    [ATTRIBUTE_REL] = "rel",
};

enum { SLOT_BITS = 9, SLOTS = 1 << SLOT_BITS };

/*
 * Every tag costs several look-ups, so the lists above are hashed once, before main. A name is one
 * machine word or two, which makes this a few instructions where base/table.h would take dozens.
 */
struct dictionary {
    char names[SLOTS][sizeof(struct html_name){0}.text];
    uint8_t meanings[SLOTS];
};

static struct dictionary elements;
static struct dictionary attributes;

static size_t slot_of(const struct dictionary *dictionary, const struct html_name *name)
{
    uint64_t start = 0;
    memcpy(&start, name->text, sizeof start);
    size_t slot = start * 0x9e3779b97f4a7c15U >> (64 - SLOT_BITS);
    while (dictionary->meanings[slot] &&
           memcmp(dictionary->names[slot], name->text, sizeof name->text) != 0)
        slot = (slot + 1) % SLOTS;
    return slot;
}

static void fill(struct dictionary *dictionary, const char *const *lists, size_t count)
{
    for (size_t meaning = 1; meaning < count; meaning++) {
        for (struct span list = span_of(lists[meaning]); list.len;) {
            struct html_name name = {0};
            span_copy(span_cut(&list, ' '), name.text, sizeof name.text);
            size_t slot = slot_of(dictionary, &name);
            memcpy(dictionary->names[slot], name.text, sizeof name.text);
            dictionary->meanings[slot] = (uint8_t)meaning;
        }
    }
}

__attribute__((constructor)) static void fill_dictionaries(void)
{
    fill(&elements, element_names, COUNT_OF(element_names));
    fill(&attributes, attribute_names, COUNT_OF(attribute_names));
}

enum html_element html_element_named(const struct html_name *name)
{
    return elements.meanings[slot_of(&elements, name)];
}

enum html_attribute html_attribute_named(const struct html_name *name)
{
    enum html_attribute attribute = attributes.meanings[slot_of(&attributes, name)];
    if (!name->has_prefix)
        return attribute;
    return attribute == ATTRIBUTE_HREF ? ATTRIBUTE_PREFIXED_HREF : ATTRIBUTE_UNKNOWN;
}
