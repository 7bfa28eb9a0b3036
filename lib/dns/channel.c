#include "dns/channel.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/clock.h"
#include "base/random.h"
#include "base/table.h"
#include "dns/connections.h"
#include "dns/list.h"
#include "dns/packet.h"

/* The timers of all exchanges are checked together, and no more often than this. */
#define TICK (10 * MILLISECOND)
/* While mail flows, the servers' host names are looked up this often even if nothing fails. */
#define ADDRESS_LIFETIME (30 * SECOND)

enum { MAX_DOUBLINGS = 8 };

/* Where an exchange stands with one server. */
struct attempt {
    struct connection *connection; /* NULL unless the server's answer is awaited */
    bool needs_tcp;
    bool has_failed;
};

struct exchange {
    struct table_entry entry; /* keyed by the ID at the start of `query` */
    struct dlist_node node;
    void *context;
    int64_t started;
    int64_t next_turn_time;
    size_t turn; /* counts the turns given to the servers, round after round */
    enum dns_outcome last_failure;
    struct attempt attempts[MAX_SERVER_ADDRESSES]; /* in the order of the list of addresses */
    struct dns_chain chain;
    size_t query_len; /* 0 unless the exchange is in the table of IDs */
    unsigned char query[DNS_QUERY_SIZE];
};

struct channel {
    const struct dns_options *options;
    channel_callback *callback;
    struct addresses *addresses;
    struct connections *connections;
    struct dlist queued, running;
    struct table by_id;
    int64_t next_check; /* of the timers */
};

static size_t server_count(const struct channel *channel)
{
    return addresses_list(channel->addresses)->count;
}

static bool trusts_ad(const struct channel *channel)
{
    if (channel->options->trust_ad != TRUST_AD_LOOPBACK)
        return channel->options->trust_ad == TRUST_AD_YES;
    const struct address_list *servers = addresses_list(channel->addresses);
    for (size_t i = 0; i < servers->count; i++)
        if (!ip_address_is_loopback(&servers->items[i].ip))
            return false;
    return true;
}

/* Senders are asked about before their message ends, so a question outlasts the time-out. */
static int64_t expiry_of(const struct channel *channel, const struct exchange *exchange)
{
    return exchange->started + channel->options->timeout * 3 / 2;
}

/*
 * Every server gets its first turn well within the time-out, and each later round is twice as slow.
 * The random ID takes up to a quarter off, so that a burst that was lost is not resent as a burst.
 */
static int64_t turn_length(const struct channel *channel, const struct exchange *exchange,
                           size_t turn)
{
    int64_t first = channel->options->timeout / (int64_t)(server_count(channel) + 3);
    int64_t length = MAX(TICK, MIN(first, SECOND))
                     << MIN(turn / server_count(channel), MAX_DOUBLINGS);
    return length - length / 4 * exchange->query[0] / UINT8_MAX;
}

static void set_timer(struct channel *channel, struct exchange *exchange, int64_t time)
{
    exchange->next_turn_time = MIN(time, expiry_of(channel, exchange));
    channel->next_check = MIN(channel->next_check, exchange->next_turn_time);
}

static void stop_listening(struct attempt *attempt)
{
    connection_release(attempt->connection);
    attempt->connection = NULL;
}

/* After this, no answer to the query that was sent is accepted. */
static void withdraw_query(struct channel *channel, struct exchange *exchange)
{
    for (size_t i = 0; i < MAX_SERVER_ADDRESSES; i++) {
        connection_release(exchange->attempts[i].connection);
        exchange->attempts[i] = (struct attempt){0};
    }
    if (exchange->query_len)
        table_remove(&channel->by_id, &exchange->entry);
    exchange->query_len = 0;
}

void channel_cancel(struct channel *channel, struct exchange *exchange)
{
    withdraw_query(channel, exchange);
    dlist_remove(exchange->started ? &channel->running : &channel->queued, &exchange->node);
    free(exchange);
}

static void finish(struct channel *channel, struct exchange *exchange,
                   const struct dns_answer *answer)
{
    void *context = exchange->context;
    channel_cancel(channel, exchange);
    channel->callback(context, answer);
}

static void give_up_on(struct exchange *exchange, struct attempt *attempt, enum dns_outcome failure)
{
    stop_listening(attempt);
    attempt->has_failed = true;
    exchange->last_failure = failure;
}

/* Sends the query to one server, or sends it again. Returns false if that server has failed. */
static bool send_to(struct channel *channel, struct exchange *exchange, size_t server)
{
    struct attempt *attempt = &exchange->attempts[server];
    if (attempt->has_failed)
        return false;
    if (attempt->connection && attempt->needs_tcp)
        return true; /* TCP does its own resending. */
    if (!attempt->connection)
        attempt->connection =
            connection_take(channel->connections,
                            &addresses_list(channel->addresses)->items[server], attempt->needs_tcp);
    if (attempt->connection)
        connection_send(attempt->connection, span_make(exchange->query, exchange->query_len));
    else
        give_up_on(exchange, attempt, errno == ENOMEM ? DNS_NO_MEMORY : DNS_UNREACHABLE);
    return !attempt->has_failed;
}

/* Gives the next server its turn. If all have failed, this ends the exchange. */
static void take_turn(struct channel *channel, struct exchange *exchange, int64_t now)
{
    for (size_t left = server_count(channel); left > 0; left--) {
        size_t turn = exchange->turn++;
        if (send_to(channel, exchange, turn % server_count(channel))) {
            set_timer(channel, exchange, now + turn_length(channel, exchange, turn));
            return;
        }
    }
    /* A server that cannot be reached may have moved, so its host name is looked up first. */
    enum dns_outcome failure = exchange->last_failure;
    if ((failure == DNS_UNREACHABLE || failure == DNS_NO_SERVER) &&
        !addresses_refresh(channel->addresses, exchange->started))
        set_timer(channel, exchange, now + TICK);
    else
        finish(channel, exchange, dns_failure(failure));
}

/* Asks about the present end of the chain under a new ID, beginning at this server. */
static void start_query(struct channel *channel, struct exchange *exchange, size_t server,
                        int64_t now)
{
    withdraw_query(channel, exchange);
    uint16_t id;
    do
        random_fill(&id, sizeof id);
    while (table_find(&channel->by_id, span_make(&id, sizeof id)));
    size_t len = dns_write_query(&exchange->chain, ntohs(id), exchange->query);
    if (!len ||
        !table_add(&channel->by_id, &exchange->entry, span_make(exchange->query, sizeof id))) {
        finish(channel, exchange, dns_failure(len ? DNS_NO_MEMORY : DNS_BAD_ANSWER));
        return;
    }
    exchange->query_len = len;
    exchange->turn = server;
    exchange->last_failure = DNS_NO_SERVER;
    take_turn(channel, exchange, now);
}

static void read_response(struct channel *channel, struct exchange *exchange, size_t server,
                          struct span response)
{
    struct attempt *attempt = &exchange->attempts[server];
    if (!attempt->needs_tcp && dns_is_truncated(response)) {
        stop_listening(attempt);
        attempt->needs_tcp = true;
        if (!send_to(channel, exchange, server))
            take_turn(channel, exchange, clock_now());
        return;
    }
    /* A bad answer must leave the chain as it was, for the next server. */
    struct dns_chain chain = exchange->chain;
    chain.authentic &= trusts_ad(channel);
    const struct dns_answer *answer = dns_read_response(&chain, response);
    if (!answer) {
        exchange->chain = chain;
        start_query(channel, exchange, server, clock_now());
    } else if (dns_failed(answer)) {
        give_up_on(exchange, attempt, answer->outcome);
        take_turn(channel, exchange, clock_now());
    } else {
        finish(channel, exchange, answer);
    }
}

/* Returns the server whose answer is awaited on this connection, or MAX_SERVER_ADDRESSES. */
static size_t server_on(const struct exchange *exchange, const struct connection *connection)
{
    size_t server = 0;
    while (server < MAX_SERVER_ADDRESSES && exchange->attempts[server].connection != connection)
        server++;
    return server;
}

/* A message counts only if its socket, its ID and its question are all those of one query. */
static void on_message(void *context, const struct connection *connection, struct span message)
{
    struct channel *channel = context;
    struct exchange *exchange = table_find(&channel->by_id, span_first(message, NS_INT16SZ));
    if (!exchange || !dns_responds_to(span_make(exchange->query, exchange->query_len), message))
        return;
    size_t server = server_on(exchange, connection);
    if (server < MAX_SERVER_ADDRESSES)
        read_response(channel, exchange, server, message);
}

static void on_broken(void *context, const struct connection *connection, bool may_reconnect)
{
    struct channel *channel = context;
    int64_t now = clock_now();
    for (struct dlist_node *node = channel->running.first, *next; node; node = next) {
        next = node->next;
        struct exchange *exchange = DLIST_ITEM(node, struct exchange, node);
        size_t server = server_on(exchange, connection);
        if (server == MAX_SERVER_ADDRESSES)
            continue;
        if (may_reconnect) {
            stop_listening(&exchange->attempts[server]);
            set_timer(channel, exchange, now + TICK);
        } else {
            give_up_on(exchange, &exchange->attempts[server], DNS_UNREACHABLE);
            take_turn(channel, exchange, now);
        }
    }
}

static void check_timers(struct channel *channel, int64_t now)
{
    channel->next_check = INT64_MAX;
    for (struct dlist_node *node = channel->running.first, *next; node; node = next) {
        next = node->next;
        struct exchange *exchange = DLIST_ITEM(node, struct exchange, node);
        if (now < exchange->next_turn_time) {
            channel->next_check = MIN(channel->next_check, exchange->next_turn_time);
        } else if (now >= expiry_of(channel, exchange)) {
            finish(channel, exchange, dns_failure(DNS_TIMEOUT));
        } else {
            /* Silence, too, may mean that a server has moved. */
            addresses_refresh(channel->addresses, exchange->started);
            take_turn(channel, exchange, now);
        }
    }
    channel->next_check = MAX(channel->next_check, now + TICK);
}

static void restart_all(struct channel *channel, int64_t now)
{
    for (struct dlist_node *node = channel->running.first, *next; node; node = next) {
        next = node->next;
        start_query(channel, DLIST_ITEM(node, struct exchange, node), 0, now);
    }
}

/* Returns false if any question ended as it started. */
static bool start_queued(struct channel *channel, int64_t now)
{
    size_t expected = channel->by_id.count;
    for (; channel->queued.first; expected++) {
        struct exchange *exchange = DLIST_ITEM(channel->queued.first, struct exchange, node);
        dlist_remove(&channel->queued, &exchange->node);
        dlist_append(&channel->running, &exchange->node);
        exchange->started = now;
        addresses_refresh(channel->addresses, now - ADDRESS_LIFETIME);
        start_query(channel, exchange, 0, now);
    }
    return channel->by_id.count == expected;
}

static int milliseconds_to_wait(const struct channel *channel, int64_t deadline, int64_t now)
{
    if (channel->running.first)
        deadline = MIN(deadline, channel->next_check);
    if (addresses_are_refreshing(channel->addresses))
        deadline = MIN(deadline, now + TICK);
    if (deadline == INT64_MAX)
        return -1;
    return deadline <= now ? 0 : (int)((deadline - now) / MILLISECOND + 1);
}

void channel_poll(struct channel *channel, int64_t deadline)
{
    int64_t now = clock_now();
    if (!start_queued(channel, now))
        deadline = now; /* The caller may have more questions, now that some have ended. */
    connections_poll(channel->connections, milliseconds_to_wait(channel, deadline, now));
    now = clock_now();
    if (addresses_poll(channel->addresses, now))
        restart_all(channel, now);
    if (now >= channel->next_check)
        check_timers(channel, now);
}

struct exchange *channel_ask(struct channel *channel, const char *name, enum dns_type type,
                             void *context)
{
    struct exchange *exchange = calloc(1, sizeof *exchange);
    if (!exchange)
        return NULL;
    exchange->context = context;
    dns_chain_start(&exchange->chain, name, type);
    dlist_append(&channel->queued, &exchange->node);
    return exchange;
}

void channel_wake(struct channel *channel)
{
    connections_wake(channel->connections);
}

struct channel *channel_open(const struct dns_options *options, channel_callback *callback,
                             struct error *error)
{
    assert(options->servers.count > 0);
    struct channel *channel = malloc(sizeof *channel);
    if (channel) {
        *channel = (struct channel){.options = options, .callback = callback};
        channel->addresses = addresses_new(&options->servers);
    }
    if (channel && channel->addresses)
        channel->connections =
            connections_open((struct connection_handler){on_message, on_broken, channel});
    if (channel && channel->connections)
        return channel;
    if (channel && channel->addresses && errno != ENOMEM)
        error_set(error, "cannot set up DNS: %s", strerror(errno));
    else
        error_set(error, "out of memory");
    channel_close(channel);
    return NULL;
}

void channel_close(struct channel *channel)
{
    if (!channel)
        return;
    assert(!channel->queued.first && !channel->running.first);
    connections_close(channel->connections);
    addresses_free(channel->addresses);
    table_free(&channel->by_id);
    free(channel);
}
