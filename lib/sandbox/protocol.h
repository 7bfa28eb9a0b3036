/*
 * What the library and forsale-helper say to each other. Both run on one machine, so numbers are
 * in its byte order.
 *
 * The library starts `forsale-helper VERSION KIND`, the supervisor of one kind of job, with one
 * packet socket as its standard input, output and error. It sends an order there for each job. A
 * supervisor that cannot start writes the reason to that socket, as the dynamic loader does, and
 * exits. It also exits when the socket closes.
 */
#ifndef SANDBOX_PROTOCOL_H
#define SANDBOX_PROTOCOL_H

#include <stdint.h>

#define HELPER_NAME "forsale-helper"

/* Raise the number with any change to this file, or to the request or the records of a job. */
#define HELPER_PROTOCOL FORSALE_VERSION "/4"

struct order {
    uint64_t memory;
    uint32_t cpu_seconds;
    uint32_t is_background;
    uint32_t is_trial; /* the worker confines itself and reports success, but runs no job */
};

/* The descriptors that come with an order. */
enum order_file {
    ORDER_STATUS, /* a packet socket for notices; when the library closes it, the job is killed */
    ORDER_REPLY,  /* a pipe for the job's records */
    ORDER_REQUEST,
    ORDER_INPUT,
    ORDER_FILES
};

/* A notice is one of these bytes, followed by text. A running job cannot send any. */
enum notice {
    NOTICE_TAKEN = '+',   /* the supervisor has read the order */
    NOTICE_REFUSED = '!', /* the job could not be started or confined; the text says why */
    NOTICE_ENDED = '-',   /* its process is gone; the text says how it ended */
};

/* Stands before the data of each record. */
struct record_head {
    uint16_t type;
    uint16_t len;
};

/* The type of the empty record that ends a complete reply. */
enum { END_OF_REPLY = 256 };

#endif
