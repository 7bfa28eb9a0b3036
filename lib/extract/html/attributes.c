#include "extract/html/attributes.h"

enum { MAX_PURPOSE = 256 };

void attribute_reader_init(struct attribute_reader *reader, struct findings *findings,
                           struct url_scope *scope, struct host_set *targets)
{
    reader->findings = findings;
    reader->scope = reader->urls.scope = reader->deferred.scope = scope;
    reader->targets = targets;
}

void attribute_reader_begin_tag(struct attribute_reader *reader, enum html_element element)
{
    reader->element = element;
    reader->seen = 0;
    reader->display = (struct display){0};
    buffer_clear(&reader->purpose);
}

static bool begin_url(struct attribute_reader *reader, struct link link)
{
    reader->value = VALUE_URL;
    url_reader_begin(&reader->urls, link);
    return true;
}

static bool begin_href(struct attribute_reader *reader)
{
    struct link link = link_for(reader->findings, ROLE_LINK);
    switch (reader->element) {
    case ELEMENT_ANCHOR:
    case ELEMENT_SHAPE:
        link.collected = reader->targets;
        return begin_url(reader, link);
    case ELEMENT_AREA:
    case ELEMENT_INTEGRATION:
    case ELEMENT_UNKNOWN: /* any element of MathML can be a link */
        return begin_url(reader, link);
    case ELEMENT_RESOURCE:
    case ELEMENT_SCRIPT:
        return begin_url(reader, link_for(reader->findings, ROLE_IMAGE));
    case ELEMENT_LINK:
        reader->value = VALUE_DEFERRED;
        url_reader_begin(&reader->deferred, link_for(reader->findings, ROLE_IMAGE));
        return true;
    case ELEMENT_BASE:
        if (reader->scope->has_base)
            return false;
        reader->scope->has_base = true;
        return begin_url(reader, link_for(reader->findings, ROLE_OF_BASE));
    default:
        return false;
    }
}

static bool begin_refresh(struct attribute_reader *reader)
{
    reader->value = VALUE_REFRESH;
    reader->refresh = (struct refresh){.urls = &reader->deferred};
    url_reader_begin(&reader->deferred, link_for(reader->findings, ROLE_LINK));
    return true;
}

/* There is no need to know which attribute is animated: only a URL can name a host. */
static bool begin_animation(struct attribute_reader *reader, enum html_attribute attribute)
{
    reader->value = attribute == ATTRIBUTE_VALUES ? VALUE_FRAMES : VALUE_URL;
    url_reader_begin(&reader->urls, link_for(reader->findings, ROLE_LINK));
    return true;
}

bool attribute_reader_begin_value(struct attribute_reader *reader, enum html_attribute attribute)
{
    if (attribute == ATTRIBUTE_UNKNOWN || (reader->seen & 1U << attribute))
        return false;
    reader->seen |= 1U << attribute;
    struct link image = link_for(reader->findings, ROLE_IMAGE);
    switch (attribute) {
    case ATTRIBUTE_HREF:
    case ATTRIBUTE_PREFIXED_HREF:
        return begin_href(reader);
    case ATTRIBUTE_ACTION:
    case ATTRIBUTE_FORMACTION:
    case ATTRIBUTE_ACTION_XHR:
        return begin_url(reader, link_for(reader->findings, ROLE_LINK));
    case ATTRIBUTE_FROM:
    case ATTRIBUTE_TO:
    case ATTRIBUTE_VALUES:
        return reader->element == ELEMENT_ANIMATION && begin_animation(reader, attribute);
    case ATTRIBUTE_DATA:
        return reader->element == ELEMENT_OBJECT && begin_url(reader, image);
    case ATTRIBUTE_SRCSET:
    case ATTRIBUTE_IMAGESRCSET:
    case ATTRIBUTE_PING:
        reader->value = VALUE_LIST;
        reader->list = (struct url_list){
            .urls = &reader->urls, .link = image, .has_descriptors = attribute != ATTRIBUTE_PING};
        return true;
    case ATTRIBUTE_STYLE:
        reader->value = VALUE_STYLE;
        css_scanner_begin(&reader->css, &reader->urls, image);
        return true;
    case ATTRIBUTE_CONTENT:
        return reader->element == ELEMENT_META && begin_refresh(reader);
    case ATTRIBUTE_HTTP_EQUIV:
    case ATTRIBUTE_REL:
        reader->value = VALUE_PURPOSE;
        return reader->element == (attribute == ATTRIBUTE_REL ? ELEMENT_LINK : ELEMENT_META);
    case ATTRIBUTE_SRCDOC:
        return false;
    default:
        return begin_url(reader, image);
    }
}

void attribute_reader_write(struct attribute_reader *reader, struct span piece)
{
    switch (reader->value) {
    case VALUE_URL:
        url_reader_write(&reader->urls, piece);
        break;
    case VALUE_DEFERRED:
        url_reader_write(&reader->deferred, piece);
        break;
    case VALUE_LIST:
        url_list_write(&reader->list, piece);
        break;
    case VALUE_FRAMES:
        animation_frames_write(&reader->urls, piece);
        break;
    case VALUE_STYLE:
        css_scanner_write(&reader->css, piece);
        if (html_element_is_inline(reader->element))
            display_write(&reader->display, piece);
        break;
    case VALUE_REFRESH:
        refresh_write(&reader->refresh, piece);
        break;
    case VALUE_PURPOSE:
        for (size_t i = 0; i < piece.len && reader->purpose.len < MAX_PURPOSE; i++)
            buffer_add_byte(&reader->purpose, ascii_lower(piece.ptr[i]));
        break;
    }
}

void attribute_reader_end_value(struct attribute_reader *reader)
{
    if (reader->value == VALUE_STYLE)
        css_scanner_end(&reader->css);
    url_reader_end(&reader->urls);
    reader->value = VALUE_URL;
}

/* Other relations, such as "canonical" and "schema.DC", only describe the document. */
static bool is_loaded(struct span rel)
{
    static const char *const words[] = {"stylesheet", "icon", "pre", "import", "manifest"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (span_find_text(rel, words[i]) < rel.len)
            return true;
    return rel.len == 0 || rel.len == MAX_PURPOSE;
}

void attribute_reader_end_tag(struct attribute_reader *reader)
{
    if (reader->deferred.state == URL_IDLE)
        return;
    struct span purpose = buffer_span(&reader->purpose);
    note_if_failed(&reader->findings->limits, &reader->purpose);
    if (reader->element == ELEMENT_LINK ? is_loaded(purpose)
                                        : span_is(span_trim(purpose), "refresh"))
        url_reader_end(&reader->deferred);
    else
        url_reader_drop(&reader->deferred);
}

void attribute_reader_free(struct attribute_reader *reader)
{
    url_reader_free(&reader->urls);
    url_reader_free(&reader->deferred);
    buffer_free(&reader->purpose);
}
