#include "check/inquiry_batch.h"

#include <stdlib.h>

#include "base/clock.h"
#include "settings/settings.h"

/* More queries at once than this could overflow a name server's receive buffer. */
enum { BATCH_SIZE = 200 };

struct inquiry_batch {
    const struct engine *engine;
    inquiry_receiver *receive;
    void *context;
    size_t count;
    struct inquiry inquiries[BATCH_SIZE];
};

struct inquiry_batch *inquiry_batch_new(const struct engine *engine, inquiry_receiver *receive,
                                        void *context)
{
    struct inquiry_batch *batch = calloc(1, sizeof *batch);
    if (batch) {
        batch->engine = engine;
        batch->receive = receive;
        batch->context = context;
    }
    return batch;
}

void inquiry_batch_add(struct inquiry_batch *batch, const char *name)
{
    inquiry_start(&batch->inquiries[batch->count++], batch->engine, name);
    if (batch->count == BATCH_SIZE)
        inquiry_batch_flush(batch);
}

void inquiry_batch_flush(struct inquiry_batch *batch)
{
    int64_t timeout = batch->engine->settings->dns.timeout;
    int64_t deadline = clock_now() + timeout;
    for (size_t i = 0; i < batch->count; i++)
        inquiry_wait(&batch->inquiries[i], deadline);
    deadline = clock_now() + timeout;
    for (size_t i = 0; i < batch->count; i++) {
        inquiry_finish(&batch->inquiries[i], deadline);
        batch->receive(batch->context, &batch->inquiries[i]);
        inquiry_free(&batch->inquiries[i]);
    }
    batch->count = 0;
}

void inquiry_batch_close(struct inquiry_batch *batch)
{
    if (batch)
        inquiry_batch_flush(batch);
    free(batch);
}
