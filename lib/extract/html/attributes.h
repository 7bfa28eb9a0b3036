/*
 * Reads the attributes of one tag after another, and gives each URL in them its role. Values come
 * in pieces that are cut anywhere. A failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_HTML_ATTRIBUTES_H
#define EXTRACT_HTML_ATTRIBUTES_H

#include "extract/html/css.h"
#include "extract/html/names.h"
#include "extract/html/values.h"

struct attribute_reader {
    struct findings *findings;
    struct url_scope *scope;
    struct host_set *targets; /* gets the hosts of an anchor's href */
    enum html_element element;
    uint32_t seen; /* a bit for each attribute so far, as browsers ignore one that is repeated */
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
    struct url_reader deferred; /* a URL that counts only if a later rel or http-equiv says so */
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

/* Returns false if the value is of no interest, and then needs none of the next two calls. */
bool attribute_reader_begin_value(struct attribute_reader *reader, enum html_attribute attribute);
void attribute_reader_write(struct attribute_reader *reader, struct span piece);
void attribute_reader_end_value(struct attribute_reader *reader);
void attribute_reader_end_tag(struct attribute_reader *reader);
void attribute_reader_free(struct attribute_reader *reader);

#endif
