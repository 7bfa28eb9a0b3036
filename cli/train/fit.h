/*
 * Fits a logistic regression with liblinear. What is fitted is the change to the base model, so
 * that few examples change little. Running out of memory ends the program.
 */
#ifndef CLI_TRAIN_FIT_H
#define CLI_TRAIN_FIT_H

#include "cli/train/examples.h"

/* Returns the change to each term's weight, for the caller to free. `is_left_out` has each row. */
double *fit(const struct examples *examples, const bool *is_left_out);

#endif
