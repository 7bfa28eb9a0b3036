/*
 * Keeps what `audit_fields` asks for in a result: the Subject and From, decoded and as one line of
 * safe text, and the client of stored mail. The author is always kept. A failed allocation sets
 * LIMIT_MEMORY.
 */
#ifndef CHECK_TRIAGE_H
#define CHECK_TRIAGE_H

#include "check/result.h"
#include "settings/settings.h"

/* Takes any header field. The first of each name counts. */
void triage_field(struct result *result, struct arena *arena, struct span name, struct span value);

/* Takes the Received fields from the top. The first that names an outside address counts. */
void triage_received(struct result *result, struct arena *arena, struct span value);

#endif
