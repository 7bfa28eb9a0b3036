/*
 * Reads from the MTA in blocks. libmilter makes five system calls for each packet, and Postfix
 * sends two packets for each header line, which costs more than all that we do with a message.
 *
 * One thread at a time serves a connection. libmilter hands it on only after a poll has found
 * nothing to read, and so only when nothing is held here.
 */
#ifndef MILTER_LIBMILTER_READ_AHEAD_H
#define MILTER_LIBMILTER_READ_AHEAD_H

#include <poll.h>
#include <stdbool.h>
#include <sys/types.h>

/* Without memory, or with a very high descriptor, the connection is simply read directly. */
void read_ahead_open(int connection);

/* Drops what is held. Any descriptor may be given, before it is closed. */
void read_ahead_close(int descriptor);

bool read_ahead_is_open(int descriptor);

/* As poll and read, for any descriptor. */
int read_ahead_poll(struct pollfd *requests, nfds_t count, int timeout);
ssize_t read_ahead_read(int descriptor, void *out, size_t size);

#endif
