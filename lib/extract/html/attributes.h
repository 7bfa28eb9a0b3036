/* Reads the attributes of one tag after another, and gives each URL in them its role. */
#ifndef EXTRACT_HTML_ATTRIBUTES_H
#define EXTRACT_HTML_ATTRIBUTES_H

#include "extract/html/css.h"
#include "extract/html/names.h"
#include "extract/html/values.h"

struct attribute_reader {
    struct findings *findings;
    struct url_scope *scope;
    struct host_set *targets; /* of an anchor's href */
    enum html_element element;
    uint32_t seen; /* of two attributes with one name, browsers take the first */
    enum {
        VALUE_URL,
        VALUE_DEFERRED,
        VALUE_LIST,
        VALUE_FRAMES,
        VALUE_STYLE,
        VALUE_REFRESH,
        VALUE_PURPOSE
    } value;
    struct url_reader urls;
    struct url_reader deferred; /* for the tag's end, as its purpose may follow it */
    struct css_scanner css;
    struct url_list list;
    struct refresh refresh;
    struct display display; /* of an inline element */
    struct buffer purpose;  /* http-equiv or rel, in lower case */
};

/* The reader must be zeroed before. */
void attribute_reader_init(struct attribute_reader *reader, struct findings *findings,
                           struct url_scope *scope, struct host_set *targets);

void attribute_reader_begin_tag(struct attribute_reader *reader, enum html_element element);

/* False if the value does not matter. */
bool attribute_reader_begin_value(struct attribute_reader *reader, enum html_attribute attribute);
void attribute_reader_write(struct attribute_reader *reader, struct span piece);
void attribute_reader_end_value(struct attribute_reader *reader);
void attribute_reader_end_tag(struct attribute_reader *reader);
void attribute_reader_free(struct attribute_reader *reader);

#endif
