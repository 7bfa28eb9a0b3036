/*
 * Reads from the MTA in blocks, and answers libmilter's polls from what it holds. By itself
 * libmilter makes five system calls for each packet, and Postfix sends two packets for each header
 * line, which costs more than all that we do with a message. Errors are those of the system calls.
 *
 * No lock is needed, because one thread at a time serves a connection. libmilter hands a connection
 * to another thread only after a poll has found nothing to read, and so only when nothing is held
 * here.
 */
#ifndef MILTER_LIBMILTER_OVERRIDES_READ_AHEAD_H
#define MILTER_LIBMILTER_OVERRIDES_READ_AHEAD_H

#include <poll.h>
#include <stdbool.h>
#include <sys/types.h>

/* Without memory, or with a very high descriptor, the connection is simply read directly. */
void read_ahead_open(int descriptor, bool is_tcp);

/* Frees what is held. Call before any descriptor is closed; those not opened here are ignored. */
void read_ahead_close(int descriptor);

bool read_ahead_is_open(int descriptor);

/* These work as poll and read do, and take any descriptor. */
int read_ahead_poll(struct pollfd *requests, nfds_t count, int timeout);
ssize_t read_ahead_read(int descriptor, void *out, size_t size);

#endif
