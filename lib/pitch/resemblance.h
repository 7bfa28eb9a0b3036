/*
 * Whether one domain would look related to the holder of another: the same name under another
 * suffix, with a hyphen more or less, shorter or longer, or sharing a word. Unlike lib/lookalike,
 * it does not ask whether one could be mistaken for the other. It cannot fail, and is thread-safe.
 */
#ifndef PITCH_RESEMBLANCE_H
#define PITCH_RESEMBLANCE_H

#include "base/span.h"

/* Takes two registrable domains as fold_name spells them. Their order does not matter. */
bool names_resemble(struct span first, struct span second);

#endif
