/*
 * Asks DNS whether one name is for sale, outside any message. An inquiry has three steps: start,
 * wait and finish. A caller with many names takes them all through one step before the next, so
 * that their round trips overlap. No step fails: when DNS or memory does, the status is unknown.
 */
#ifndef CHECK_INQUIRY_H
#define CHECK_INQUIRY_H

#include "check/engine.h"
#include "check/result.h"
#include "names/host.h"

enum { MAX_PARENTS = 4, RECOMMENDED_TTL_MAX = 3600 };

struct inquiry {
    char name[HOST_SIZE];
    bool wildcard_is_known; /* the name is listed, and the probe for a wildcard was answered */
    bool is_wildcard;       /* a made-up name beside `_for-sale` has the same records */
    enum status status;
    time_t checked_at;      /* when DNS was asked */
    const char *reason;     /* unless it is listed: why not, or why that could not be told */
    struct listing listing; /* if it is listed */
    const char *listed_parent;

    const struct engine *engine;
    struct arena arena;
    struct dns_lookup *lookup;
    struct dns_lookup *probe;
    struct {
        const char *name;
        struct dns_lookup *lookup;
    } parents[MAX_PARENTS];
    size_t parent_count;
};

/* The engine must have DNS and outlive the inquiry, which must not be moved. */
void inquiry_start(struct inquiry *inquiry, const struct engine *engine, const char *name);

/* Waits for the answer and, if that is a listing, starts the test for a wildcard. */
void inquiry_wait(struct inquiry *inquiry, int64_t deadline);

/* Waits for the test for a wildcard. After this, the fields at the top of the struct are final. */
void inquiry_finish(struct inquiry *inquiry, int64_t deadline);

void inquiry_free(struct inquiry *inquiry);

#endif
