/*
 * Spells text in one plain way, so that words and names can be compared by their bytes: in lower
 * case, without accents or invisible characters, and with '$' for every currency sign. Of white
 * space, only single spaces and the line feeds that a reader would see as the end of a line remain.
 * A failed allocation shows in the buffer.
 */
#ifndef PITCH_FOLD_H
#define PITCH_FOLD_H

#include "base/arena.h"
#include "extract/excerpt.h"

/* Adds UTF-8 text that is laid out as `kind` says. */
void fold_text(struct buffer *out, struct span text, enum passage_kind kind);

/* Spells a host name as a reader would, not in A-labels. The result is `name` or in the arena. */
struct span fold_name(const char *name, struct arena *arena);

#endif
