#include "check/inquiry_batch.h"

#include "base/clock.h"
#include "settings/settings.h"

void inquiry_batch_add(struct inquiry_batch *batch, const char *name)
{
    inquiry_start(&batch->inquiries[batch->count++], batch->engine, name);
    if (batch->count == INQUIRY_BATCH_SIZE)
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
