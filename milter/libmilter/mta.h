/*
 * What the daemon can ask of the MTA on one connection. It hides libmilter's context, so that code
 * outside this folder needs none of libmilter's headers. Call these only from a callback of that
 * connection, and change headers only at the end of a message. A change returns false if it could
 * not be sent, for lack of memory or because the MTA has gone.
 */
#ifndef MILTER_LIBMILTER_MTA_H
#define MILTER_LIBMILTER_MTA_H

#include <stdbool.h>

struct mta {
    struct smfi_str *context;
    bool keeps_leading_space; /* header values come and go with the space after the colon */
};

/* The value of one of the MTA's macros, or NULL if it is empty or not set. */
const char *mta_macro(const struct mta *mta, const char *name);

/* Inserts a field above all others. `value` must start with the space that follows the colon. */
bool mta_prepend_field(const struct mta *mta, const char *name, const char *value);

/* Deletes one of the fields with this name. They are numbered from 1, in any letter case. */
bool mta_delete_field(const struct mta *mta, const char *name, int number);

#endif
