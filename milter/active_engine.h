/*
 * Holds the engine (the settings, lists and resolver) that new messages use. A reload replaces it,
 * and a message in progress keeps the one that it began with. Thread-safe; nothing here fails.
 */
#ifndef MILTER_ACTIVE_ENGINE_H
#define MILTER_ACTIVE_ENGINE_H

#include "check/engine.h"

/* Returns the active engine. The caller must call engine_release. */
struct engine *active_engine_hold(void);

/* Makes `engine` the active one, and releases the previous one. The caller keeps its own hold. */
void active_engine_replace(struct engine *engine);

#endif
