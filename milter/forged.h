/*
 * Removes incoming header fields that bear our names, so that a sender cannot forge a result. The
 * milter protocol deletes a field by its name and number, so the fields are counted as they arrive.
 * The headers that rules read are counted without allocating, so they are removed even when memory
 * has run out; other names may then be missed. Start from {0}.
 */
#ifndef MILTER_FORGED_H
#define MILTER_FORGED_H

#include "base/arena.h"
#include "base/table.h"
#include "milter/libmilter/mta.h"

enum { OWN_NAME_COUNT = 4 };

struct forged_fields {
    /* The headers that we write ourselves, and that rules therefore read. */
    int own_name_counts[OWN_NAME_COUNT];
    /* All other names that start with X-For-Sale. */
    struct forged_name *others;
    struct table others_by_name;
    struct renamed_field *renamed; /* the last of those that get their name back */
    struct arena arena;
};

/* Call with the name of every field. Names that are not ours are ignored. */
void forged_note(struct forged_fields *forged, const char *name);

/*
 * Call instead for a trusted client. Its fields stay, and those that Postfix has renamed to
 * UNVERIFIED_HEADER get their name back.
 */
void forged_note_trusted(struct forged_fields *forged, const char *name, const char *value);

/* Asks the MTA for those changes, and returns the number of forgeries. Call before inserting ours.
 */
size_t forged_remove(const struct forged_fields *forged, const struct mta *mta);

void forged_free(struct forged_fields *forged);

#endif
