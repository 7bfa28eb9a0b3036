/*
 * Shares out the turns of one kind of job, so that one sender's costly files hold up nobody else. A
 * running job is never interrupted, so some turns are always kept free: a client's large jobs, or
 * its small ones, take a turn only while they hold fewer than are free, and large jobs leave a
 * quarter to small ones. Nothing can fail. The caller holds one lock around all calls.
 */
#ifndef SANDBOX_TURNS_H
#define SANDBOX_TURNS_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

/* One job's place. Set the first three members, and zero the rest. */
struct ticket {
    uint64_t client;
    size_t size;            /* of its input */
    pthread_cond_t *called; /* is signalled when the turn has come */
    bool has_turn;
    struct ticket *next;
};

/* Start from {0}. */
struct turns {
    struct ticket *running;
    struct ticket *waiting;
};

/* Queues the ticket, which may get its turn at once. At most `at_once` tickets have one. */
void turns_join(struct turns *turns, struct ticket *ticket, unsigned at_once);

/* Ends the ticket's turn, or its wait. */
void turns_leave(struct turns *turns, struct ticket *ticket, unsigned at_once);

#endif
