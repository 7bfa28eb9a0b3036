/*
 * Asks about many names, a few hundred at a time, so that their round trips overlap. The results
 * are handed over in the order of the names. As with a single inquiry (inquiry.h), a name that DNS
 * does not answer for comes back as unknown. One thread at a time.
 */
#ifndef CHECK_INQUIRY_BATCH_H
#define CHECK_INQUIRY_BATCH_H

#include "check/inquiry.h"

/* More queries at once than this could overflow a name server's receive buffer. */
enum { INQUIRY_BATCH_SIZE = 200 };

/* Start from {0} with the first three members set. Once it is flushed, nothing is left to free. */
struct inquiry_batch {
    const struct engine *engine; /* it must have DNS */
    /* The inquiry is finished, and lives until this returns. */
    void (*receive)(void *context, const struct inquiry *inquiry);
    void *context;
    size_t count;
    struct inquiry inquiries[INQUIRY_BATCH_SIZE];
};

/* `name` is as host_parse gives it. If that fills the batch, this waits as inquiry_batch_flush. */
void inquiry_batch_add(struct inquiry_batch *batch, const char *name);

/* Waits for the names that were added, and hands their results over. */
void inquiry_batch_flush(struct inquiry_batch *batch);

#endif
