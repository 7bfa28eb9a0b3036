/*
 * Remembers what a connection negotiated, across SMFIC_QUIT_NC. With that command the MTA ends one
 * SMTP session and keeps the connection for the next, without negotiating again. libmilter reports
 * it as an ordinary close, at which a filter must free all that it holds for the connection.
 *
 * The only option that differs between connections is whether header values keep their leading
 * space. Every MTA that sends SMFIC_QUIT_NC is new enough to offer that, so only the exceptions are
 * stored, in a table of fixed size. An exception can be pushed out by another. Thread-safe.
 */
#ifndef MILTER_LIBMILTER_NEGOTIATED_H
#define MILTER_LIBMILTER_NEGOTIATED_H

#include "milter/libmilter/mta.h"

void negotiated_save(const struct mta *mta);

/* Returns the connection's options as they were last saved. */
struct mta negotiated_restore(struct smfi_str *context);

#endif
