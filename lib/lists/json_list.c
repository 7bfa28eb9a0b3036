#include "lists/json_list.h"

#include <yajl/yajl_parse.h>

#include "base/input.h"

struct position {
    const struct reading *reading;
    unsigned line;
    size_t open_objects;
    bool in_domain; /* the outermost object's latest key is the wanted one */
    bool has_domain;
};

bool json_list_starts(struct span text)
{
    text = span_trim(text);
    bool is_array = span_take(&text, "[");
    text = span_trim(text);
    return (is_array && span_find_any(text, "]\"") == 0) ||
           (span_take(&text, "{") && span_find_any(span_trim(text), "\"") == 0);
}

static int on_object(void *context)
{
    struct position *at = context;
    if (at->open_objects++ == 0)
        at->has_domain = false;
    return true;
}

static int on_object_end(void *context)
{
    struct position *at = context;
    if (--at->open_objects == 0 && !at->has_domain)
        reading_warn(at->reading, at->line, "passed over an object that has no text under \"%s\"",
                     at->reading->reader->column ? at->reading->reader->column : "domain");
    return true;
}

static int on_key(void *context, const unsigned char *text, size_t len)
{
    struct position *at = context;
    struct span key = span_make(text, len);
    const char *column = at->reading->reader->column;
    at->in_domain = at->open_objects == 1 &&
                    (column ? span_is_nocase(key, column)
                            : span_is_nocase(key, "domain") || span_is_nocase(key, "domain-name"));
    return true;
}

static int on_string(void *context, const unsigned char *text, size_t len)
{
    struct position *at = context;
    if (at->open_objects && !at->in_domain)
        return true;
    at->has_domain = true;
    return reading_take_entry(at->reading, span_make(text, len), at->line);
}

bool json_list_read(const struct reading *reading, struct span text)
{
    static const yajl_callbacks callbacks = {.yajl_string = on_string,
                                             .yajl_start_map = on_object,
                                             .yajl_map_key = on_key,
                                             .yajl_end_map = on_object_end};
    struct position at = {.reading = reading};
    yajl_handle parser = yajl_alloc(&callbacks, NULL, &at);
    yajl_config(parser, yajl_allow_multiple_values, 1);
    yajl_status status = yajl_status_ok;
    while (text.len && status == yajl_status_ok) {
        struct span line = span_take_first(&text, span_find(text, '\n') + 1);
        at.line++;
        status = yajl_parse(parser, (const unsigned char *)line.ptr, line.len);
    }
    if (status == yajl_status_ok)
        status = yajl_complete_parse(parser);
    yajl_free(parser);
    if (status == yajl_status_error)
        error_set(reading->error, "%s:%u: the JSON is damaged or cut short; export it again",
                  input_name(reading->path), at.line);
    return status == yajl_status_ok;
}
