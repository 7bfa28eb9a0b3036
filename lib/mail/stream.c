#include "mail/stream.h"

#include <stdlib.h>

void *stream_new(const struct stream_type *type, unsigned *limits)
{
    struct stream *stream = calloc(1, type->size);
    if (stream)
        stream->type = type;
    else
        *limits |= LIMIT_MEMORY;
    return stream;
}

void *stream_before(struct stream *next, const struct stream_type *type, unsigned *limits)
{
    struct stream *stream = next ? stream_new(type, limits) : NULL;
    if (stream)
        stream->next = next;
    else
        stream_free(next);
    return stream;
}

void stream_close(struct stream **stream)
{
    for (struct stream *stage = *stream; stage; stage = stage->next)
        if (stage->type->finish)
            stage->type->finish(stage);
    stream_free(*stream);
    *stream = NULL;
}

void stream_free(struct stream *stream)
{
    while (stream) {
        struct stream *next = stream->next;
        if (stream->type->release)
            stream->type->release(stream);
        free(stream);
        stream = next;
    }
}

struct tee {
    struct stream stream;
    struct stream *branch;
};

static void tee_write(void *self, struct span bytes)
{
    struct tee *tee = self;
    stream_write(tee->stream.next, bytes);
    stream_write(tee->branch, bytes);
}

static void tee_finish(void *self)
{
    struct tee *tee = self;
    stream_close(&tee->branch);
}

static void tee_release(void *self)
{
    struct tee *tee = self;
    stream_free(tee->branch);
}

struct stream *tee_stream(struct stream *first, struct stream *second, unsigned *limits)
{
    static const struct stream_type type = {sizeof(struct tee), tee_write, tee_finish, tee_release};
    if (!first || !second)
        return first ? first : second;
    struct tee *tee = stream_before(first, &type, limits);
    if (!tee) {
        stream_free(second);
        return NULL;
    }
    tee->branch = second;
    return &tee->stream;
}

struct holder {
    struct stream stream;
    unsigned *limits;
    size_t size; /* 0 once it has let go */
    struct buffer held;
};

static void let_go(void *self)
{
    struct holder *holder = self;
    stream_write(holder->stream.next, buffer_span(&holder->held));
    note_and_free(holder->limits, &holder->held);
    holder->size = 0;
}

static void hold(void *self, struct span bytes)
{
    struct holder *holder = self;
    if ((!holder->held.len && bytes.len >= holder->size) ||
        buffer_fill(&holder->held, &bytes, holder->size) || holder->held.failed)
        let_go(holder);
    stream_write(holder->stream.next, bytes);
    holder->stream.wants_no_more = holder->stream.next->wants_no_more;
}

static void holder_release(void *self)
{
    struct holder *holder = self;
    buffer_free(&holder->held);
}

struct stream *holding_stream(size_t size, struct stream *next, unsigned *limits)
{
    static const struct stream_type type = {sizeof(struct holder), hold, let_go, holder_release};
    struct holder *holder = stream_before(next, &type, limits);
    if (!holder)
        return NULL;
    holder->limits = limits;
    holder->size = size;
    return &holder->stream;
}

struct collector {
    struct stream stream;
    struct buffer *out;
};

static void collect(void *self, struct span bytes)
{
    struct collector *collector = self;
    buffer_add(collector->out, bytes);
}

struct stream *collecting_stream(struct buffer *out, unsigned *limits)
{
    static const struct stream_type type = {.size = sizeof(struct collector), .write = collect};
    struct collector *collector = stream_new(&type, limits);
    if (!collector)
        return NULL;
    collector->out = out;
    return &collector->stream;
}
