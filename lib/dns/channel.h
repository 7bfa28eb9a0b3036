/*
 * Takes each question to the name servers until one of them answers it: the order of the servers,
 * the retries, and the fallback to TCP. Questions do not affect each other. Each starts at the
 * first server, has timers of its own, and accepts an answer from any server that it has asked.
 *
 * c-ares is not used for this, because its releases differ: 1.34 shortens time-outs, reorders the
 * servers, and lets one odd record cost every pending query a try (docs/operation.md).
 *
 * A question that cannot be answered ends with one of the failures of dns/answer.h. All is for one
 * thread at a time, except channel_wake.
 */
#ifndef DNS_CHANNEL_H
#define DNS_CHANNEL_H

#include "base/error.h"
#include "dns/answer.h"
#include "dns/options.h"

struct channel;
struct exchange; /* one question on its way */

/* Called only from channel_poll. It takes over the answer, and the exchange is gone. */
typedef void channel_callback(void *context, const struct dns_answer *answer);

/* `options` must name servers and outlive the channel. Returns NULL on failure. */
struct channel *channel_open(const struct dns_options *options, channel_callback *callback,
                             struct error *error);

/* Queues a question for the next channel_poll. Returns NULL when out of memory. */
struct exchange *channel_ask(struct channel *channel, const char *name, enum dns_type type,
                             void *context);

/* Forgets a question without calling the callback. */
void channel_cancel(struct channel *channel, struct exchange *exchange);

/*
 * Sends the queued questions and handles answers and retries. If there is nothing to handle, it
 * waits for that, for channel_wake, or until `deadline` (base/clock.h; INT64_MAX for none).
 */
void channel_poll(struct channel *channel, int64_t deadline);

void channel_wake(struct channel *channel);

/* Every question must have been answered or cancelled. Allowed for NULL. */
void channel_close(struct channel *channel);

#endif
