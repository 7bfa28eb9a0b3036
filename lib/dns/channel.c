/*
 * Queries go out in batches, each of which is a short-lived channel of c-ares. Only a new one gives
 * 1.18 a new source port, other servers or another first server, and only closing one ends its
 * queries at a time of our choice.
 */
#include "dns/channel.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/random.h"
#include "dns/list.h"
#include "dns/packet.h"
#include "dns/socket_hooks.h"

/* All timers are checked together, this often. */
#define TICK (10 * MILLISECOND)
/* While mail flows, the servers' host names are looked up this often even if nothing fails. */
#define ADDRESS_LIFETIME (30 * SECOND)
/* Once a server has answered quickly, 1.34 retries this soon, whatever time it was given. */
#define SHORTEST_RETRY (250 * MILLISECOND)

enum {
    QUERIES_PER_BATCH = 128,
    MAX_BATCHES = 128,
    /*
     * With fewer batches than this, a query over TCP gets one to itself. 1.34 closes the connection
     * on a record that it dislikes, and some servers close it after each answer.
     */
    FEW_BATCHES = 64,
    MAX_EVENTS = 32,
};

struct batch {
    struct channel *channel;
    ares_channel ares; /* NULL while this place is free */
    int64_t opened;
    size_t first_server;
    bool has_heard_first;
    size_t sent, unanswered;
};

struct exchange {
    struct dlist_node node; /* in the queue */
    void *context;
    struct batch *batch;
    int64_t started;
    bool awaits_addresses; /* It failed, and has one more try when the servers are looked up. */
    bool over_tcp;
    size_t tcp_server;
    struct dns_chain chain;
};

struct channel {
    const struct dns_options *options;
    channel_callback *callback;
    int poller, waker;
    struct addresses addresses;
    size_t first_server; /* the last one to answer after another was silent */
    struct dlist queue;
    struct batch batches[MAX_BATCHES];
    struct batch *newest[2]; /* over UDP, and over TCP */
    size_t batch_count;
    int64_t next_tick;
    bool has_news; /* A question has ended or was queued, so there is work without waiting. */
    struct socket_hooks hooks;
};

/* Senders are asked about before their message ends, so each query outlasts the time-out by half.
 */
static int64_t intake_time(const struct channel *channel)
{
    return channel->options->timeout / 4;
}

static int64_t batch_lifetime(const struct channel *channel)
{
    return intake_time(channel) + channel->options->timeout * 3 / 2;
}

static bool has_expired(const struct batch *batch)
{
    return clock_now() >= batch->opened + batch_lifetime(batch->channel);
}

/* An event holds the batch's place in its upper half, and the socket in its lower half. */
static void watch_socket(void *context, ares_socket_t socket, int reads, int writes)
{
    const struct batch *batch = context;
    int poller = batch->channel->poller;
    uint64_t place = (uint64_t)(batch - batch->channel->batches);
    struct epoll_event event = {(reads ? EPOLLIN : 0) | (writes ? EPOLLOUT : 0),
                                {.u64 = place << 32 | (uint32_t)socket}};
    if (!event.events)
        epoll_ctl(poller, EPOLL_CTL_DEL, socket, NULL);
    else if (epoll_ctl(poller, EPOLL_CTL_ADD, socket, &event) != 0)
        epoll_ctl(poller, EPOLL_CTL_MOD, socket, &event);
}

/* Every server gets a turn well within the time-out. Over TCP, 1.18 never tries a server twice. */
static int64_t first_wait(const struct channel *channel, bool over_tcp)
{
    if (over_tcp)
        return batch_lifetime(channel);
    int64_t turns = (int64_t)channel->addresses.list.count + 3;
    int64_t wait = MAX(TICK, MIN(channel->options->timeout / turns, SECOND));
    /* 1.18 has no jitter, and would resend a burst that was lost as the same burst. */
    uint8_t chance;
    random_fill(&chance, sizeof chance);
    return wait - wait / 4 * chance / UINT8_MAX;
}

/* Each round of tries is twice as long as the last, up to `longest`, less up to half for jitter. */
static int rounds_to_last(int64_t time, int64_t first, int64_t longest)
{
    int rounds = 0;
    for (int64_t wait = first; time > 0; wait = MIN(2 * wait, longest), rounds++)
        time -= MAX(first, wait / 2);
    return rounds;
}

static int start_ares(struct batch *batch, bool over_tcp)
{
    const struct channel *channel = batch->channel;
    bool has_one_server = channel->addresses.list.count == 1;
    int64_t timeout = channel->options->timeout, first = first_wait(channel, over_tcp);
    /* 1.34 stops listening to a server when it asks the next, so it has to come back soon. */
    int64_t longest = MAX(first, has_one_server ? batch_lifetime(channel) : timeout / 4);
    struct ares_options options = {
        /* NOCHECKRESP hands SERVFAIL over at once, where c-ares would try the next server. */
        .flags = (over_tcp ? ARES_FLAG_USEVC : ARES_FLAG_IGNTC) |
                 (has_one_server ? ARES_FLAG_NOCHECKRESP : 0),
        .timeout = (int)(first / MILLISECOND + 1),
        .tries = rounds_to_last(timeout * 5 / 4, MIN(first, SHORTEST_RETRY), longest),
        .sock_state_cb = watch_socket,
        .sock_state_cb_data = batch,
    };
    int given = ARES_OPT_FLAGS | ARES_OPT_TIMEOUTMS | ARES_OPT_TRIES | ARES_OPT_SOCK_STATE_CB |
                ARES_OPT_NOROTATE;
#ifdef ARES_OPT_QUERY_CACHE
    /* The cache of c-ares gets a lifetime of 0, which turns it off. */
    given |= ARES_OPT_QUERY_CACHE | ARES_OPT_MAXTIMEOUTMS;
    options.maxtimeout = (int)(longest / MILLISECOND + 1);
#endif
    return ares_init_options(&batch->ares, &options, given);
}

static int set_servers(const struct batch *batch)
{
    const struct address_list *servers = &batch->channel->addresses.list;
    struct ares_addr_port_node nodes[MAX_SERVER_ADDRESSES] = {0};
    for (size_t i = 0; i < servers->count; i++) {
        const struct server_address *server =
            &servers->items[(batch->first_server + i) % servers->count];
        nodes[i].next = i + 1 < servers->count ? &nodes[i + 1] : NULL;
        nodes[i].family = server->ip.family;
        memcpy(&nodes[i].addr, server->ip.bytes, sizeof nodes[i].addr);
        nodes[i].udp_port = nodes[i].tcp_port = (int)server->port;
    }
    return ares_set_servers_ports(batch->ares, nodes);
}

/* Its open queries end with ARES_EDESTRUCTION. Never call this from a callback of c-ares. */
static void close_batch(struct batch *batch)
{
    if (!batch->ares)
        return;
    ares_destroy(batch->ares);
    batch->ares = NULL;
    batch->channel->batch_count--;
}

static void close_batches(struct channel *channel)
{
    for (size_t i = 0; i < MAX_BATCHES; i++)
        close_batch(&channel->batches[i]);
}

/* If no place is free, the oldest batch makes room. Returns NULL when out of memory. */
static struct batch *open_batch(struct channel *channel, bool over_tcp, size_t first_server)
{
    struct batch *batch = channel->batches;
    for (size_t i = 1; i < MAX_BATCHES && batch->ares; i++)
        if (!channel->batches[i].ares || channel->batches[i].opened < batch->opened)
            batch = &channel->batches[i];
    close_batch(batch);
    if (channel->newest[!over_tcp] == batch)
        channel->newest[!over_tcp] = NULL;
    *batch =
        (struct batch){.channel = channel, .opened = clock_now(), .first_server = first_server};
    if (start_ares(batch, over_tcp) != ARES_SUCCESS)
        return NULL;
    channel->batch_count++;
    ares_set_socket_functions(batch->ares, &socket_hook_functions, &channel->hooks);
    if (set_servers(batch) == ARES_SUCCESS)
        return batch;
    close_batch(batch);
    return NULL;
}

static bool takes_queries(const struct batch *batch)
{
    return batch && batch->ares && batch->sent < QUERIES_PER_BATCH &&
           clock_now() < batch->opened + intake_time(batch->channel);
}

static struct batch *batch_for(struct channel *channel, const struct exchange *exchange)
{
    struct batch **newest = &channel->newest[exchange->over_tcp];
    size_t server = exchange->over_tcp ? exchange->tcp_server : channel->first_server;
    if (!takes_queries(*newest) || (*newest)->first_server != server ||
        (exchange->over_tcp && channel->batch_count < FEW_BATCHES))
        *newest = open_batch(channel, exchange->over_tcp, server);
    return *newest;
}

static void enqueue(struct channel *channel, struct exchange *exchange)
{
    dlist_append(&channel->queue, &exchange->node);
    channel->has_news = true;
}

static void finish(struct channel *channel, struct exchange *exchange,
                   const struct dns_answer *answer)
{
    channel->callback(exchange->context, answer);
    free(exchange);
    channel->has_news = true;
}

/* A server that cannot be reached may have moved, so its host name is looked up first. */
static void fail_unless_moved(struct channel *channel, struct exchange *exchange,
                              enum dns_outcome failure)
{
    if (exchange->awaits_addresses || addresses_refresh(&channel->addresses, exchange->started)) {
        finish(channel, exchange, dns_failure(failure));
    } else {
        exchange->awaits_addresses = true;
        enqueue(channel, exchange);
    }
}

static bool trusts_ad(const struct channel *channel)
{
    if (channel->options->trust_ad != TRUST_AD_LOOPBACK)
        return channel->options->trust_ad == TRUST_AD_YES;
    for (size_t i = 0; i < channel->addresses.list.count; i++)
        if (!ip_address_is_loopback(&channel->addresses.list.items[i].ip))
            return false;
    return true;
}

static void read_response(struct channel *channel, struct exchange *exchange, struct span response)
{
    struct dns_chain chain = exchange->chain;
    chain.authentic &= trusts_ad(channel);
    const struct dns_answer *answer = dns_read_response(&chain, response);
    if (!answer) {
        exchange->chain = chain;
        enqueue(channel, exchange);
    } else if (answer->outcome == DNS_BAD_ANSWER && !exchange->over_tcp) {
        /* The same server has the rest of a truncated answer. The next may have a sound one. */
        exchange->over_tcp = true;
        exchange->tcp_server = channel->hooks.sender + !dns_is_truncated(response);
        enqueue(channel, exchange);
    } else {
        finish(channel, exchange, answer);
    }
}

static void on_response(void *context, int status, int timeouts, unsigned char *bytes, int len)
{
    struct exchange *exchange = context;
    struct batch *batch = exchange->batch;
    struct channel *channel = batch->channel;
    struct span datagram = span_make(channel->hooks.datagram, channel->hooks.datagram_len);
    batch->unanswered--;
    if (status == ARES_SUCCESS && exchange->over_tcp) {
        read_response(channel, exchange, span_make(bytes, (size_t)len));
    } else if (status == ARES_SUCCESS && datagram.len && !memcmp(bytes, datagram.ptr, NS_INT16SZ)) {
        batch->has_heard_first |= channel->hooks.sender == batch->first_server;
        if (timeouts > 0 && !batch->has_heard_first)
            channel->first_server = channel->hooks.sender;
        read_response(channel, exchange, datagram);
    } else if (status == ARES_EDESTRUCTION && !has_expired(batch)) {
        finish(channel, exchange, NULL);
    } else if (status == ARES_EDESTRUCTION || status == ARES_ETIMEOUT) {
        finish(channel, exchange, dns_failure(DNS_TIMEOUT));
    } else if (status == ARES_ECONNREFUSED && !datagram.len) {
        fail_unless_moved(channel, exchange, DNS_UNREACHABLE);
    } else {
        /* When every server has rejected a query, only the last datagram tells 1.18's reason. */
        finish(channel, exchange,
               dns_failure(status == ARES_ENOMEM ? DNS_NO_MEMORY : dns_rejection(datagram)));
    }
}

static void send_query(struct channel *channel, struct exchange *exchange)
{
    if (channel->addresses.list.count == 0) {
        fail_unless_moved(channel, exchange, DNS_NO_SERVER);
        return;
    }
    uint16_t id; /* 1.18 sends the ID that it is given. */
    random_fill(&id, sizeof id);
    unsigned char query[DNS_QUERY_SIZE];
    size_t len = dns_write_query(&exchange->chain, id, query);
    exchange->batch = len ? batch_for(channel, exchange) : NULL;
    if (!exchange->batch) {
        finish(channel, exchange, dns_failure(len ? DNS_NO_MEMORY : DNS_BAD_ANSWER));
        return;
    }
    exchange->batch->sent++;
    exchange->batch->unanswered++;
    ares_send(exchange->batch->ares, query, (int)len, on_response, exchange);
}

static void send_queued(struct channel *channel)
{
    struct dlist due = channel->queue;
    channel->queue = (struct dlist){0};
    while (due.first) {
        struct exchange *exchange = DLIST_ITEM(due.first, struct exchange, node);
        dlist_remove(&due, &exchange->node);
        addresses_refresh(&channel->addresses, exchange->started - ADDRESS_LIFETIME);
        if (exchange->awaits_addresses && channel->addresses.valid_from < exchange->started)
            dlist_append(&channel->queue, &exchange->node);
        else
            send_query(channel, exchange);
    }
}

static void check_timers(struct channel *channel, int64_t now)
{
    if (addresses_poll(&channel->addresses, now)) {
        close_batches(channel);
        channel->first_server = 0;
    }
    for (struct batch *batch = channel->batches; batch < channel->batches + MAX_BATCHES; batch++) {
        if (!batch->ares)
            continue;
        ares_process_fd(batch->ares, ARES_SOCKET_BAD, ARES_SOCKET_BAD);
        /* Silence, too, may mean that a server has moved. */
        if (batch->unanswered && now > batch->opened + SHORTEST_RETRY)
            addresses_refresh(&channel->addresses, now - SHORTEST_RETRY);
        if (batch->unanswered ? has_expired(batch) : !takes_queries(batch))
            close_batch(batch);
    }
}

static bool needs_ticks(const struct channel *channel)
{
    for (size_t i = 0; i < MAX_BATCHES; i++)
        if (channel->batches[i].unanswered)
            return true;
    return channel->queue.first || channel->addresses.wanted_from > channel->addresses.valid_from;
}

void channel_poll(struct channel *channel, bool may_wait)
{
    channel->has_news = false;
    send_queued(channel);
    int wait = !may_wait || channel->has_news ? 0 : needs_ticks(channel) ? TICK / MILLISECOND : -1;
    struct epoll_event events[MAX_EVENTS];
    int count = epoll_wait(channel->poller, events, MAX_EVENTS, wait);
    for (int i = 0; i < count; i++) {
        int socket = (int)(uint32_t)events[i].data.u64;
        if (socket == channel->waker)
            eventfd_read(socket, &(eventfd_t){0});
        else
            ares_process_fd(channel->batches[events[i].data.u64 >> 32].ares,
                            events[i].events & ~EPOLLOUT ? socket : ARES_SOCKET_BAD,
                            events[i].events & EPOLLOUT ? socket : ARES_SOCKET_BAD);
        channel->hooks.datagram_len = 0;
    }
    int64_t now = clock_now();
    if (now >= channel->next_tick) {
        channel->next_tick = now + TICK;
        check_timers(channel, now);
    }
}

bool channel_ask(struct channel *channel, const char *name, enum dns_type type, void *context)
{
    struct exchange *exchange = malloc(sizeof *exchange);
    if (!exchange)
        return false;
    *exchange = (struct exchange){.context = context, .started = clock_now()};
    dns_chain_start(&exchange->chain, name, type);
    enqueue(channel, exchange);
    return true;
}

void channel_wake(struct channel *channel)
{
    eventfd_write(channel->waker, 1);
}

struct channel *channel_open(const struct dns_options *options, channel_callback *callback,
                             struct error *error)
{
    struct channel *channel = calloc(1, sizeof *channel);
    if (!channel) {
        error_set(error, "out of memory");
        return NULL;
    }
    channel->options = options;
    channel->callback = callback;
    channel->hooks.servers = &channel->addresses.list;
    addresses_start(&channel->addresses, &options->servers);
    channel->poller = epoll_create1(EPOLL_CLOEXEC);
    channel->waker = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    struct epoll_event event = {EPOLLIN, {.u64 = (uint32_t)channel->waker}};
    if (channel->poller >= 0 && channel->waker >= 0 &&
        epoll_ctl(channel->poller, EPOLL_CTL_ADD, channel->waker, &event) == 0)
        return channel;
    error_set(error, "cannot set up DNS: %s", strerror(errno));
    channel_close(channel);
    return NULL;
}

void channel_close(struct channel *channel)
{
    if (!channel)
        return;
    close_batches(channel);
    for (struct dlist_node *node = channel->queue.first, *next; node; node = next) {
        next = node->next;
        finish(channel, DLIST_ITEM(node, struct exchange, node), NULL);
    }
    addresses_free(&channel->addresses);
    close(channel->poller);
    close(channel->waker);
    free(channel);
}
