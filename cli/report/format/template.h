/*
 * Fills a piece of the HTML page. Every value is escaped, for text and for quoted attributes alike,
 * and escaping cannot be switched off, so no value can become markup. Running out of memory shows
 * in the buffer's `failed`.
 *
 *   {{name}}               the value
 *   {{#name}}..{{/name}}   once for each line of the value, which {{.}} then stands for
 *   {{?name}}..{{/name}}   once if the value is not empty
 *   {{^name}}..{{/name}}   once if it is empty
 */
#ifndef CLI_REPORT_FORMAT_TEMPLATE_H
#define CLI_REPORT_FORMAT_TEMPLATE_H

#include "base/buffer.h"

/* A named value for a template. A name that has no slot counts as empty. */
struct slot {
    const char *name;
    struct span value;
};

/* The slots end with {0}. `item` is what {{.}} stands for. */
void template_fill(struct buffer *out, struct span template, const struct slot *slots,
                   struct span item);

#endif
