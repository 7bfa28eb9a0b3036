/* Rewrites a DKIM key record in the one form that libopendkim always reads. */
#ifndef DKIM_HELPER_KEY_H
#define DKIM_HELPER_KEY_H

#include "base/span.h"

/* Writes a record with nothing but p= into `out`. Returns false if it does not fit. */
bool key_rewrite(struct span record, char *out, size_t size);

#endif
