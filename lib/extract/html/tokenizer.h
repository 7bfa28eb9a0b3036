/*
 * The tokenizer of the HTML Standard (section 13.2.5), for UTF-8 that is cut between any two
 * characters. It never holds a whole token: text, values and comments are passed on in pieces. It
 * allocates nothing and cannot fail, as the standard gives every input a meaning.
 */
#ifndef EXTRACT_HTML_TOKENIZER_H
#define EXTRACT_HTML_TOKENIZER_H

#include "base/scan.h"
#include "extract/html/names.h"
#include "extract/html/reference.h"

/* How the content of an element is read. Except in HTML_MARKUP, only its own end tag is a tag. */
enum html_content { HTML_MARKUP, HTML_ESCAPABLE, HTML_RAW, HTML_SCRIPT, HTML_ENDLESS };

struct html_handler {
    void (*text)(void *context, struct span text);
    void (*tag)(void *context, const struct html_name *name, bool is_end_tag);
    /* Returns true to get the value, through any number of calls of `value` and one of `value_end`.
     */
    bool (*attribute)(void *context, const struct html_name *name);
    void (*value)(void *context, struct span piece);
    void (*value_end)(void *context);
    enum html_content (*tag_end)(void *context, bool is_self_closing);
    /* The pieces include the closing "-->". */
    void (*comment)(void *context, struct span piece);
    void (*comment_end)(void *context);
};

struct html_tokenizer;
typedef void html_state(struct html_tokenizer *tokenizer, struct span *rest);

struct html_tokenizer {
    const struct html_handler *handler;
    void *context;
    bool allows_cdata; /* the handler sets this inside SVG */

    size_t steps;
    html_state *state;
    html_state *after_reference;
    enum html_content content;
    struct html_name tag;
    struct html_name attribute;
    struct html_reference reference;
    bool is_end_tag;
    bool is_self_closing;
    bool wants_value;
    char quote;
    size_t matched;       /* how many bytes of a keyword or end tag the state has seen */
    struct recent recent; /* the last bytes of a comment or script */
    enum { SCRIPT_PLAIN, SCRIPT_ESCAPED, SCRIPT_DOUBLE_ESCAPED } script;
};

void html_tokenizer_begin(struct html_tokenizer *tokenizer, const struct html_handler *handler,
                          void *context);

/* Returns how many steps that took, as a measure of work. */
size_t html_tokenizer_write(struct html_tokenizer *tokenizer, struct span text);

/* Ends a reference that the input stops in. */
void html_tokenizer_finish(struct html_tokenizer *tokenizer);

#endif
