/*
 * Collects the input of a sandboxed job while a message arrives, so that no helper ever waits for
 * a slow sender. All but a small input is kept in an unnamed file, outside this process's memory.
 * If bytes cannot be stored, the input remembers it, and its jobs end as SANDBOX_UNAVAILABLE. The
 * caller sets the limit on its size. One thread at a time may use an input.
 */
#ifndef SANDBOX_INPUT_H
#define SANDBOX_INPUT_H

#include "base/error.h"
#include "base/span.h"

struct sandbox_input;

/* Returns NULL when out of memory. */
struct sandbox_input *sandbox_input_new(void);

/* Not allowed once a job has used the input. */
void sandbox_input_add(struct sandbox_input *input, struct span bytes);

/* How many bytes were added. */
size_t sandbox_input_size(const struct sandbox_input *input);

/* For sandbox_run: ends the input and returns its file, which the input still owns, or -1. */
int sandbox_input_file(struct sandbox_input *input, struct error *error);

/* Allowed for NULL. */
void sandbox_input_free(struct sandbox_input *input);

#endif
