/*
 * One stage of a pipeline: it takes bytes, cut anywhere, and writes to the next stage, which it
 * owns. NULL is a stream that drops everything. So a constructor that runs out of memory notes
 * LIMIT_MEMORY, frees the stages that it was given and returns NULL, and no caller need check.
 */
#ifndef MAIL_STREAM_H
#define MAIL_STREAM_H

#include "mail/quota.h"

struct stream_type {
    size_t size; /* of a struct that has a struct stream as its FIRST member */
    void (*write)(void *self, struct span bytes);
    void (*finish)(void *self);  /* passes on what is held back; may be NULL */
    void (*release)(void *self); /* frees what the struct points to; may be NULL */
};

struct stream {
    const struct stream_type *type;
    struct stream *next;
    bool wants_no_more; /* a hint that lets the stage before it stop decoding */
};

/* For constructors: a zeroed last stage, or a zeroed stage in front of `next`. */
void *stream_new(const struct stream_type *type, unsigned *limits);
void *stream_before(struct stream *next, const struct stream_type *type, unsigned *limits);

static inline void stream_write(struct stream *stream, struct span bytes)
{
    if (stream && bytes.len)
        stream->type->write(stream, bytes);
}

static inline void stream_write_byte(struct stream *stream, char byte)
{
    stream_write(stream, span_make(&byte, 1));
}

/* Ends the input of every stage, frees them, and sets `*stream` to NULL. */
void stream_close(struct stream **stream);

/* Writes the whole input, and closes the stream. */
static inline void stream_read_all(struct stream *stream, struct span bytes)
{
    stream_write(stream, bytes);
    stream_close(&stream);
}

/* Frees every stage and drops what they hold back. */
void stream_free(struct stream *stream);

/* Writes to both. */
struct stream *tee_stream(struct stream *first, struct stream *second, unsigned *limits);

/* Holds back the first `size` bytes until more follow or it is closed. Freeing it drops them. */
struct stream *holding_stream(size_t size, struct stream *next, unsigned *limits);

/* Adds to a buffer, which must outlive it. */
struct stream *collecting_stream(struct buffer *out, unsigned *limits);

#endif
