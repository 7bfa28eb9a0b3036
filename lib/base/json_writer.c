#include "base/json_writer.h"

#include <assert.h>
#include <yajl/yajl_gen.h>

/* yajl crashes when an allocation fails, so its two small ones are served from the writer itself.
 */
static void *allocate(void *context, size_t size)
{
    struct json_writer *json = context;
    void *memory = json->memory + json->used;
    json->used += (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    assert(json->used <= sizeof json->memory);
    return memory;
}

/* yajl reallocates only its output buffer, which our print callback replaces. */
static void *never_grow(void *context, void *memory, size_t size)
{
    (void)context, (void)memory, (void)size;
    return NULL;
}

static void release(void *context, void *memory)
{
    (void)context, (void)memory;
}

/* yajl prints each quote, comma and colon by itself. */
static void print(void *out, const char *bytes, size_t len)
{
    if (len == 1)
        buffer_add_byte(out, *bytes);
    else
        buffer_add(out, span_make(bytes, len));
}

void json_begin(struct json_writer *json, struct buffer *out)
{
    json->out = out;
    json->used = 0;
    json->generator = yajl_gen_alloc(&(yajl_alloc_funcs){allocate, never_grow, release, json});
    yajl_gen_config(json->generator, yajl_gen_print_callback, print, out);
    yajl_gen_map_open(json->generator);
}

void json_end(struct json_writer *json)
{
    yajl_gen_map_close(json->generator);
    buffer_add_byte(json->out, '\n');
}

static yajl_gen after_key(struct json_writer *json, const char *key)
{
    if (key)
        yajl_gen_string(json->generator, (const unsigned char *)key, strlen(key));
    return json->generator;
}

void json_open_object(struct json_writer *json, const char *key)
{
    yajl_gen_map_open(after_key(json, key));
}

void json_close_object(struct json_writer *json)
{
    yajl_gen_map_close(json->generator);
}

void json_open_array(struct json_writer *json, const char *key)
{
    yajl_gen_array_open(after_key(json, key));
}

void json_close_array(struct json_writer *json)
{
    yajl_gen_array_close(json->generator);
}

void json_put_span(struct json_writer *json, const char *key, struct span text)
{
    yajl_gen_string(after_key(json, key), (const unsigned char *)text.ptr, text.len);
}

void json_put_text(struct json_writer *json, const char *key, const char *text)
{
    if (text)
        json_put_span(json, key, span_of(text));
}

void json_put_count(struct json_writer *json, const char *key, size_t count)
{
    /* Most counts have one digit, for which yajl's sprintf is slow. */
    if (count < 10)
        yajl_gen_number(after_key(json, key), &(char){(char)('0' + count)}, 1);
    else
        yajl_gen_integer(after_key(json, key), (long long)count);
}

void json_put_truth(struct json_writer *json, const char *key, bool truth)
{
    yajl_gen_bool(after_key(json, key), truth);
}
