/*
 * Writes one JSON object as one line. Text must be valid UTF-8. Out of memory shows in the buffer's
 * `failed`. A key is NULL for an item of an array.
 */
#ifndef BASE_JSON_WRITER_H
#define BASE_JSON_WRITER_H

#include <stdalign.h>

#include "base/buffer.h"

/* yajl keeps its state in `memory`, so the writer needs no freeing, and must not be moved. */
struct json_writer {
    struct buffer *out;
    struct yajl_gen_t *generator;
    size_t used;
    alignas(max_align_t) char memory[2048];
};

/* Opens the outermost object. */
void json_begin(struct json_writer *json, struct buffer *out);

/* Closes it, and ends the line. */
void json_end(struct json_writer *json);

void json_open_object(struct json_writer *json, const char *key);
void json_close_object(struct json_writer *json);
void json_open_array(struct json_writer *json, const char *key);
void json_close_array(struct json_writer *json);

void json_put_span(struct json_writer *json, const char *key, struct span text);

/* Leaves the key out if `text` is NULL. */
void json_put_text(struct json_writer *json, const char *key, const char *text);

void json_put_count(struct json_writer *json, const char *key, size_t count);
void json_put_truth(struct json_writer *json, const char *key, bool truth);

#endif
