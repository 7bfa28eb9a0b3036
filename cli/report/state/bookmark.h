/*
 * Remembers how far each log was read, so that a run costs only what is new. A log is known by its
 * first bytes, and so under any name. A bookmark only saves time: whenever it is in doubt, the log
 * is read again, and the sightings (state.h) keep its lines from being told twice.
 */
#ifndef CLI_REPORT_STATE_BOOKMARK_H
#define CLI_REPORT_STATE_BOOKMARK_H

#include "base/input.h"
#include "cli/report/state/state.h"

struct bookmark {
    bool is_usable; /* the log is a regular file */
    bool is_plain;  /* it is neither gzipped nor UTF-16, and so can be read from the middle */
    bool is_read;   /* an earlier run has read all of it */
    uint64_t head;  /* a hash of its first bytes */
    uint64_t size;
    uint64_t modified;
    uint64_t end;  /* of its last whole line */
    uint64_t tail; /* a hash of the bytes before `end` */
    size_t lines;  /* before the place at which the input now stands */
};

/* Moves an input that was just opened past what earlier runs with the same view have read. */
struct bookmark bookmark_resume(struct state *state, struct input *input);

/* Returns true if the input has been read past the last whole line that its file had. */
bool bookmark_is_passed(const struct bookmark *mark, const struct input *input);

/* Call it when the input has been read to its end, which came after `lines` lines. */
void bookmark_end(struct bookmark *mark, const struct input *input, size_t lines);

/* Does nothing unless the mark is usable. */
void bookmark_save(struct state *state, const struct bookmark *mark);

#endif
