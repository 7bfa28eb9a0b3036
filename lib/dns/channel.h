/*
 * Takes questions to the name servers with c-ares, which has the sockets and retries. A
 * question that cannot be answered ends with one of the failures of dns/answer.h. All is for one
 * thread at a time, except channel_wake.
 */
#ifndef DNS_CHANNEL_H
#define DNS_CHANNEL_H

#include "dns/answer.h"
#include "dns/options.h"

struct channel;

/*
 * Called once for each question, and takes over the answer. That is NULL if the question was cut
 * short, which says nothing of its name. The callback may ask questions.
 */
typedef void channel_callback(void *context, const struct dns_answer *answer);

/* `options` must outlive the channel. Returns NULL on failure. */
struct channel *channel_open(const struct dns_options *options, channel_callback *callback,
                             struct error *error);

/* Queues a question. `name` must last until the callback. Returns false when out of memory. */
bool channel_ask(struct channel *channel, const char *name, enum dns_type type, void *context);

/* Sends the queued questions and handles answers. It may first wait for one, or for a wake-up. */
void channel_poll(struct channel *channel, bool may_wait);

void channel_wake(struct channel *channel);

/* Cuts the open questions short. Allowed for NULL. */
void channel_close(struct channel *channel);

#endif
