/*
 * The callbacks that libmilter calls for each step of the milter protocol. They keep the state of a
 * connection, and pass its messages to milter/message.h. The callbacks of one connection never run
 * at the same time, but they move between threads. None of them rejects or defers mail, even when
 * memory has run out.
 */
#ifndef MILTER_LIBMILTER_CALLBACKS_H
#define MILTER_LIBMILTER_CALLBACKS_H

#include "settings/settings.h"

/* Registers the filter with libmilter. */
bool callbacks_register(const struct settings *settings, struct error *error);

/*
 * Notes the settings in force, for `forsale doctor` to ask about. Adds to `kept` the keys whose
 * change needs a restart. Call from the main thread.
 */
void callbacks_note_settings(const struct settings *settings, struct buffer *kept);

#endif
