#include "cli/scan/queue.h"

/*
 * A resolver takes a burst of about 500 queries without loss. This leaves room for the 128 that one
 * more message may add with the default max_lookups.
 */
enum { MAX_LOOKUPS = 372 };

static void deliver_oldest(struct queue *queue)
{
    struct queued *message = &queue->ring[queue->first];
    struct origin origin = {.source = buffer_text(&message->source)};
    queue->deliver(queue->context, check_finish(message->check, &origin));
    check_free(message->check);
    buffer_free(&message->source);
    queue->lookups -= message->lookups;
    queue->first = (queue->first + 1) % QUEUE_MAX_MESSAGES;
    queue->count--;
}

/* Submitting a check again starts the key lookups of signers that have turned out to be listed. */
static void resubmit_all(struct queue *queue)
{
    queue->lookups = 0;
    for (size_t i = 0; i < queue->count; i++) {
        struct queued *message = &queue->ring[(queue->first + i) % QUEUE_MAX_MESSAGES];
        message->lookups = check_submit(message->check);
        queue->lookups += message->lookups;
    }
}

static bool is_over(const struct queue *queue, size_t messages)
{
    return queue->count > messages || queue->lookups > MAX_LOOKUPS;
}

/* Delivers what is ready, and waits for more until no more than `messages` are left. */
static void deliver(struct queue *queue, size_t messages)
{
    while (queue->count) {
        bool is_ready = check_submit(queue->ring[queue->first].check) == 0;
        if (!is_ready && is_over(queue, messages))
            resubmit_all(queue);
        if (!is_ready && !is_over(queue, messages))
            return;
        deliver_oldest(queue);
    }
}

void queue_add(struct queue *queue, struct queued message)
{
    message.lookups = check_submit(message.check);
    queue->ring[(queue->first + queue->count++) % QUEUE_MAX_MESSAGES] = message;
    queue->lookups += message.lookups;
    deliver(queue, QUEUE_MAX_MESSAGES - 1);
}

void queue_drain(struct queue *queue)
{
    deliver(queue, 0);
}
