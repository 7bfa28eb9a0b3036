/*
 * Spells text in one plain way, so that words and names can be compared by their bytes: in lower
 * case, without accents or invisible characters, and with '$' for every currency sign. Of white
 * space, only single spaces and the line feeds that a reader would see as the end of a line remain.
 * A failed allocation shows in the buffer.
 */
#ifndef PITCH_FOLD_H
#define PITCH_FOLD_H

#include "extract/excerpt.h"

/* Adds UTF-8 text that is laid out as `kind` says. */
void fold_text(struct buffer *out, struct span text, enum passage_kind kind);

/* Adds a host name as a reader would write it, which is in Unicode and not in A-labels. */
void fold_name(struct buffer *out, const char *name);

#endif
