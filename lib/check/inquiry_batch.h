/*
 * Asks about many names, a few hundred at a time, so that their round trips overlap. The results
 * are handed over in the order of the names. As with a single inquiry (inquiry.h), a name that DNS
 * does not answer for comes back as unknown. One thread at a time.
 */
#ifndef CHECK_INQUIRY_BATCH_H
#define CHECK_INQUIRY_BATCH_H

#include "check/inquiry.h"

struct inquiry_batch;

/* The inquiry is finished, and lives until this returns. */
typedef void inquiry_receiver(void *context, const struct inquiry *inquiry);

/* The engine must have DNS and outlive the batch. Returns NULL when out of memory. */
struct inquiry_batch *inquiry_batch_new(const struct engine *engine, inquiry_receiver *receive,
                                        void *context);

/* `name` is as host_parse gives it. If that fills the batch, this waits as inquiry_batch_flush. */
void inquiry_batch_add(struct inquiry_batch *batch, const char *name);

/* Waits for the names that were added, and hands their results over. */
void inquiry_batch_flush(struct inquiry_batch *batch);

/* Flushes and frees the batch. Allowed for NULL. */
void inquiry_batch_close(struct inquiry_batch *batch);

#endif
