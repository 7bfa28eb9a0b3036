/*
 * Takes one message through the daemon: decides whether to check it, feeds it to the check, and at
 * its end changes the headers and writes the logs. No function here can fail. Whatever goes wrong,
 * the mail passes, if need be with the status "unknown". Start from {0}.
 */
#ifndef MILTER_MESSAGE_H
#define MILTER_MESSAGE_H

#include "base/network.h"
#include "check/check.h"
#include "milter/forged.h"

/* One connection from the MTA, and what the MTA has said about its SMTP client. */
struct peer {
    struct mta mta;
    struct ip_address client;
    char *helo;
    bool helo_lost; /* there was no memory to copy the HELO name */
};

enum message_kind {
    NO_MESSAGE,
    TO_BE_CHECKED,
    FROM_TRUSTED_NETWORK,    /* passes untouched */
    FROM_INTERNAL_NETWORK,   /* only loses its forged headers */
    FROM_AUTHENTICATED_USER, /* only loses its forged headers */
    TO_SKIPPED_RECIPIENTS,   /* only loses its forged headers */
    MESSAGE_KIND_COUNT,
};

struct message {
    enum message_kind kind;
    struct check *check; /* NULL if the sender is skipped, or memory ran out */
    struct forged_fields forged;
};

/* `arguments` are those of MAIL FROM: the address, then its parameters. */
void message_begin(struct message *message, const struct peer *peer, char **arguments);
void message_recipient(struct message *message, struct span address);
void message_field(struct message *message, const struct peer *peer, const char *name,
                   const char *value);
void message_body(struct message *message, struct span chunk);

/* Waits for DNS, changes the headers and logs. Works even if message_begin was never called. */
void message_end(struct message *message, const struct peer *peer);

/* Leaves the message as {0}. */
void message_reset(struct message *message);

#endif
