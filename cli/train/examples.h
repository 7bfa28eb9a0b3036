/*
 * Turns stored mail into examples for fitting: one row of features for each domain that is worth
 * learning from. Running out of memory ends the program.
 */
#ifndef CLI_TRAIN_EXAMPLES_H
#define CLI_TRAIN_EXAMPLES_H

#include <sys/stat.h>

#include "base/buffer.h"
#include "base/table.h"
#include "check/engine.h"
#include "cli/need.h"
#include "pitch/pitch.h"

/* A feature that the base model or the mail has. */
struct term {
    struct table_entry entry;
    struct weight weight; /* the base model's, or zero */
    uint32_t index;
    uint32_t messages; /* of the mail, that have it */
    size_t last_message;
};

struct cell {
    uint32_t term;
    float value;
};

/* One domain in one message. */
struct row {
    size_t first_cell;
    size_t cell_count;
    size_t message; /* counts from 1 */
    double base_odds;
    bool is_offered;
    bool is_in_pitch;
    unsigned batch;  /* which of the paths of its kind the message came from */
    unsigned author; /* a hash of its From field */
};

/* Start from {.engine = ..., .base = ...}, with an engine that assumes every domain listed. */
struct examples {
    struct engine *engine;
    const struct pitch_model *base;
    struct stat output; /* the file that the model will replace, or zeros */
    struct table by_feature;
    struct arena arena;
    struct buffer terms; /* pointers to struct term */
    struct buffer cells;
    struct buffer rows;
    size_t messages[2]; /* the honest ones and the pitches that gave rows */
    size_t passed_over; /* those that gave none */
};

#define ITEMS(buffer, type) ((type *)(buffer).data)
#define ITEM_COUNT(buffer, type) ((buffer).len / sizeof(type))

/* Adds the mail under a path. Prints each fault, and returns false if there was one. */
bool examples_read(struct examples *examples, const char *path, bool are_pitches, unsigned batch);

void examples_free(struct examples *examples);

#endif
