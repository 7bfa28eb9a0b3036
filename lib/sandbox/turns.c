#include "sandbox/turns.h"

#include <limits.h>

enum { LARGE_INPUT = 256 << 10 };
#define MUST_WAIT UINT_MAX

static bool is_large(const struct ticket *ticket)
{
    return ticket->size > LARGE_INPUT;
}

/* Returns how many turns the ticket's client holds for jobs of this size, or MUST_WAIT. */
static unsigned rank_of(const struct turns *turns, const struct ticket *ticket, unsigned at_once)
{
    unsigned unused = at_once, large = 0, held = 0;
    for (const struct ticket *other = turns->running; other; other = other->next) {
        unused--;
        large += is_large(other);
        held += other->client == ticket->client && is_large(other) == is_large(ticket);
    }
    bool leaves_room = !is_large(ticket) || large < at_once - at_once / 4;
    return held < unused && leaves_room ? held : MUST_WAIT;
}

/* Those who hold the fewest turns go first, then small jobs, then those who came first. */
static bool call_next(struct turns *turns, unsigned at_once)
{
    struct ticket **best = NULL;
    unsigned best_rank = MUST_WAIT;
    for (struct ticket **place = &turns->waiting; *place; place = &(*place)->next) {
        unsigned rank = rank_of(turns, *place, at_once);
        if (rank < best_rank || (best && rank == best_rank && (*place)->size < (*best)->size / 2)) {
            best = place;
            best_rank = rank;
        }
    }
    if (!best)
        return false;
    struct ticket *ticket = *best;
    *best = ticket->next;
    ticket->next = turns->running;
    turns->running = ticket;
    ticket->has_turn = true;
    pthread_cond_signal(ticket->called);
    return true;
}

static struct ticket **place_of(struct ticket **list, const struct ticket *ticket)
{
    while (*list != ticket)
        list = &(*list)->next;
    return list;
}

void turns_join(struct turns *turns, struct ticket *ticket, unsigned at_once)
{
    *place_of(&turns->waiting, NULL) = ticket;
    call_next(turns, at_once);
}

void turns_leave(struct turns *turns, struct ticket *ticket, unsigned at_once)
{
    *place_of(ticket->has_turn ? &turns->running : &turns->waiting, ticket) = ticket->next;
    while (call_next(turns, at_once))
        continue;
}
