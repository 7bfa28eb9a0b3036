/*
 * Finds the URLs that a style sheet or a style attribute loads, in bytes that are cut anywhere. It
 * knows only comments, strings, escapes and a few functions, and has no errors of its own.
 */
#ifndef EXTRACT_HTML_CSS_H
#define EXTRACT_HTML_CSS_H

#include "extract/url/reader.h"

struct css_scanner {
    struct url_reader *urls;
    struct link link;
    enum {
        CSS_CODE,
        CSS_AT_RULE,
        CSS_SLASH,
        CSS_COMMENT,
        CSS_COMMENT_STAR,
        CSS_STRING,
        CSS_BEFORE_URL,
        CSS_BARE_URL,
    } state;
    char quote;
    bool in_escape;
    unsigned escape_digits;
    uint32_t escaped;
    bool strings_are_urls; /* after @import or image-set( */
    bool in_namespace;     /* the URL of a @namespace rule is only a name, and is never loaded */
    char word[16];         /* the end of the identifier just read */
    size_t word_len;
};

void css_scanner_begin(struct css_scanner *scanner, struct url_reader *urls, struct link link);
void css_scanner_write(struct css_scanner *scanner, struct span text);
void css_scanner_end(struct css_scanner *scanner);

#endif
