/*
 * Cuts a message's body into slices of one size, however it arrived. The readers find the same
 * hosts for any cuts, but the place where they run out of their budget of work depends on them.
 * With even slices, that place is the same every time too. Nothing here can fail.
 */
#ifndef EXTRACT_SLICER_H
#define EXTRACT_SLICER_H

#include "base/span.h"

enum { SLICE_SIZE = 4096 };

/* Start from {0}. */
struct slicer {
    size_t len;
    char held[SLICE_SIZE];
};

/*
 * Takes the next full slice off `chunk`. The slice is valid until the next call. Returns false when
 * too little is left, and then holds those bytes back for the next chunk.
 */
static inline bool slicer_next(struct slicer *slicer, struct span *chunk, struct span *slice)
{
    *slice = span_first(*chunk, SLICE_SIZE - slicer->len);
    *chunk = span_skip(*chunk, slice->len);
    if (slice->len == SLICE_SIZE)
        return true;
    memcpy(slicer->held + slicer->len, slice->ptr, slice->len);
    slicer->len += slice->len;
    if (slicer->len < SLICE_SIZE)
        return false;
    *slice = span_make(slicer->held, SLICE_SIZE);
    slicer->len = 0;
    return true;
}

/* The last slice of a body, which is short or empty. */
static inline struct span slicer_rest(const struct slicer *slicer)
{
    return span_make(slicer->held, slicer->len);
}

#endif
