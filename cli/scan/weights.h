/* Shows what counted for and against a pitch. Running out of memory only leaves lines out. */
#ifndef CLI_SCAN_WEIGHTS_H
#define CLI_SCAN_WEIGHTS_H

#include "check/result.h"

/* Prints the score of the listing at `index`, and what weighed most unless the score is 0. */
void scan_print_weights(const struct result *result, size_t index, const char *indent);

#endif
