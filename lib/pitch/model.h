/*
 * A model gives each feature of a message (features.h) a weight. It is a text file, whose format
 * docs/pitches.md describes, and conf/pitch.model is compiled in. A model never changes, so any
 * thread may read it. Loading fails on any fault in the file, with an error that names the line.
 */
#ifndef PITCH_MODEL_H
#define PITCH_MODEL_H

#include "base/error.h"
#include "base/span.h"

#define MODEL_FIRST_LINE "forsale pitch model 1"
#define MODEL_LAST_LINE "end"

enum { FEATURE_SIZE = 48, MAX_WEIGHTS = 1 << 20, WEIGHT_UNIT = 1000, MAX_WEIGHT = 1000 };

struct weight {
    char feature[FEATURE_SIZE];
    int32_t thousandths;
    uint32_t messages; /* how many of those that it was fitted to had the feature */
};

struct pitch_model {
    const struct weight *weights;
    size_t count;
    uint32_t *slots; /* a hash table of indexes into `weights`, plus one */
    size_t slot_count;
};

/* The model that is compiled in. It costs nothing until this is first called. */
const struct pitch_model *model_shipped(void);

/* NULL on failure. */
struct pitch_model *model_load(const char *path, struct error *error);
void model_free(struct pitch_model *model);

/* 0 for a feature that the model does not know. */
double model_weight(const struct pitch_model *model, struct span feature);

#endif
