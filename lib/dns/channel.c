/*
 * A lane is a channel of c-ares. With several servers, a question first takes the lane that has
 * them all, where c-ares chooses and each has one short turn. If that settles nothing, it goes to
 * each server's own lanes, because 1.34 stops listening to a server when it asks the next.
 */
#include "dns/channel.h"

#include <errno.h>
#include <net/if.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/random.h"
#include "dns/addresses.h"
#include "dns/list.h"
#include "dns/packet.h"

/* All timers are checked together, this often. */
#define TICK (10 * MILLISECOND)
/* While mail flows, the servers' host names are looked up this often even if nothing fails. */
#define ADDRESS_LIFETIME (30 * SECOND)
/* Once a server has answered quickly, 1.34 retries this soon, whatever time it was given. */
#define SHORTEST_RETRY (250 * MILLISECOND)
/* Unbound does not answer a query that has waited for 1.9 s. */
#define LONGEST_RETRY (1800 * MILLISECOND)

enum {
    /* 1.18 has one socket to a lane, so a change of lane gives another port and receive buffer. */
    UDP_LANES = 16,
    QUERIES_PER_TURN = 128,
    /* 1.34 closes a socket on a record that it dislikes, so each query gets its own if it can. */
    TCP_LANES = 64,
    SERVER_LANES =
        TCP_LANES + 2 * UDP_LANES, /* The second set is for when descriptors are short. */
    ANY_SERVER = MAX_SERVER_ADDRESSES,
    MAX_EXCHANGES = 16384,
    MAX_EVENTS = 64,
};

struct lane {
    struct channel *channel;
    ares_channel ares; /* NULL until it is needed */
    bool is_shared;    /* Its queries share a socket on 1.34 too. */
};

struct exchange {
    struct dlist_node node; /* in the queue */
    struct channel *channel;
    void *context; /* NULL once the callback has been called */
    int64_t started;
    unsigned holders; /* its attempts, and whoever is starting them */
    enum dns_outcome failure;
    bool is_cut_short;
    bool awaits_addresses; /* It failed, and has one more try when the servers are looked up. */
    enum dns_type type;
    const char *name;
};

struct attempt {
    struct exchange *exchange;
    size_t server;
    bool over_tcp;
    struct dns_chain chain;
};

struct channel {
    const struct dns_options *options;
    channel_callback *callback;
    int poller, waker;
    struct addresses addresses;
    struct dlist queue;
    size_t exchange_count; /* those that were sent and have not ended */
    size_t max_sockets;
    size_t sent[2]; /* over UDP, and over TCP */
    int64_t quiet_since, next_tick;
    bool skips_turns; /* The first server is silent, and 1.18 would wait for it every time. */
    bool has_news;    /* A question has ended or was queued, so there is work without waiting. */
    /* The lane for ANY_SERVER, then those of each server. */
    struct lane lanes[1 + MAX_SERVER_ADDRESSES * SERVER_LANES];
};

/* An event holds the lane's place in its upper half, and the socket in its lower half. */
static void watch_socket(void *context, ares_socket_t socket, int reads, int writes)
{
    const struct lane *lane = context;
    int poller = lane->channel->poller;
    uint64_t place = (uint64_t)(lane - lane->channel->lanes);
    struct epoll_event event = {(reads ? EPOLLIN : 0) | (writes ? EPOLLOUT : 0),
                                {.u64 = place << 32 | (uint32_t)socket}};
    if (!event.events)
        epoll_ctl(poller, EPOLL_CTL_DEL, socket, NULL);
    else if (epoll_ctl(poller, EPOLL_CTL_ADD, socket, &event) != 0)
        epoll_ctl(poller, EPOLL_CTL_MOD, socket, &event);
}

/* Each try waits twice as long as the last. 1.34 caps that, and takes off up to half for jitter. */
static int tries_to_outlast(int64_t time, int64_t first)
{
    int tries = 0;
#ifdef ARES_OPT_QUERY_CACHE
    first = MIN(first, SHORTEST_RETRY);
    for (int64_t wait = first; time > 0; wait = MIN(2 * wait, LONGEST_RETRY), tries++)
        time -= MAX(first, wait / 2);
#else
    for (int64_t wait = first; time > 0; wait *= 2, tries++)
        time -= wait;
#endif
    return tries;
}

static int start_ares(struct lane *lane, const struct attempt *attempt)
{
    int64_t timeout = lane->channel->options->timeout;
    /* Senders are asked about before their message ends, so a query outlasts the time-out. */
    int64_t lifetime = timeout * 5 / 4;
    int64_t server_count = (int64_t)lane->channel->addresses.list.count;
    bool is_turn = attempt->server == ANY_SERVER;
    /* The turns delay a server's start, so together they take an eighth of the time at most. */
    int64_t wait = is_turn ? MIN(timeout / 8 / server_count, SHORTEST_RETRY)
                           : MIN(timeout / (server_count > 1 ? 2 : 4), SECOND);
    /* 1.18 has no jitter, and would resend a burst that was lost as the same burst. */
    wait -= wait / 8 * ((lane - lane->channel->lanes) * 7 % UDP_LANES) / UDP_LANES;
    if (attempt->over_tcp)
        wait = lifetime; /* There 1.18 never waits twice. */
    struct ares_options options = {
        .flags = ARES_FLAG_EDNS | ARES_FLAG_NOCHECKRESP |
                 (attempt->over_tcp ? ARES_FLAG_USEVC : ARES_FLAG_IGNTC),
        .timeout = (int)(wait / MILLISECOND + 1),
        .tries = is_turn ? 1 : tries_to_outlast(lifetime, MAX(wait, MILLISECOND)),
        .ednspsz = DNS_UDP_SIZE,
        .socket_receive_buffer_size = 1 << 20,
        .sock_state_cb = watch_socket,
        .sock_state_cb_data = lane,
    };
    int given = ARES_OPT_FLAGS | ARES_OPT_TIMEOUTMS | ARES_OPT_TRIES | ARES_OPT_SOCK_RCVBUF |
                ARES_OPT_EDNSPSZ | ARES_OPT_SOCK_STATE_CB | ARES_OPT_NOROTATE;
#ifdef ARES_OPT_QUERY_CACHE
    /* The cache of c-ares gets a lifetime of 0, which turns it off. */
    given |= ARES_OPT_QUERY_CACHE | ARES_OPT_MAXTIMEOUTMS;
    options.maxtimeout = (int)((is_turn ? wait : MAX(wait, LONGEST_RETRY)) / MILLISECOND + 1);
    given |= lane->is_shared ? 0 : ARES_OPT_UDP_MAX_QUERIES;
    options.udp_max_queries = 1;
#endif
    return ares_init_options(&lane->ares, &options, given);
}

static int set_servers(ares_channel ares, const struct server_address *servers, size_t count)
{
    struct ares_addr_port_node nodes[MAX_SERVER_ADDRESSES] = {0};
    for (size_t i = 0; i < count; i++) {
        nodes[i].next = i + 1 < count ? &nodes[i + 1] : NULL;
        nodes[i].family = servers[i].ip.family;
        memcpy(&nodes[i].addr, servers[i].ip.bytes, sizeof nodes[i].addr);
        nodes[i].udp_port = nodes[i].tcp_port = (int)servers[i].port;
    }
    /* 1.18 has no other way to reach a link-local address. */
    char interface[IF_NAMESIZE];
    if (count == 1 && servers->interface && if_indextoname(servers->interface, interface))
        ares_set_local_dev(ares, interface);
    return ares_set_servers_ports(ares, nodes);
}

/* Its open queries end with ARES_EDESTRUCTION. */
static void close_lane(struct lane *lane)
{
    if (lane->ares)
        ares_destroy(lane->ares);
    lane->ares = NULL;
}

static void close_lanes(struct channel *channel)
{
    for (size_t i = 0; i < COUNT_OF(channel->lanes); i++)
        close_lane(&channel->lanes[i]);
}

static bool lacks_sockets(const struct channel *channel)
{
    return channel->exchange_count * channel->addresses.list.count > channel->max_sockets;
}

/* Returns NULL when out of memory. */
static ares_channel lane_for(struct channel *channel, const struct attempt *attempt)
{
    const struct server_address *servers = channel->addresses.list.items;
    size_t count = channel->addresses.list.count;
    struct lane *lane = channel->lanes;
    if (attempt->server != ANY_SERVER) {
        size_t sent = channel->sent[attempt->over_tcp]++;
        lane += 1 + attempt->server * SERVER_LANES;
        if (attempt->over_tcp) {
            lane += sent / count % TCP_LANES;
        } else {
            bool is_shared = lacks_sockets(channel);
            lane += TCP_LANES + sent / QUERIES_PER_TURN % UDP_LANES + (is_shared ? UDP_LANES : 0);
            lane->is_shared = is_shared;
        }
        servers += attempt->server;
        count = 1;
    }
    lane->channel = channel;
    if (!lane->ares && start_ares(lane, attempt) == ARES_SUCCESS &&
        set_servers(lane->ares, servers, count) != ARES_SUCCESS)
        close_lane(lane);
    return lane->ares;
}

static void enqueue(struct exchange *exchange)
{
    dlist_append(&exchange->channel->queue, &exchange->node);
    exchange->channel->has_news = true;
}

static void report(struct exchange *exchange, const struct dns_answer *answer)
{
    if (exchange->context)
        exchange->channel->callback(exchange->context, answer);
    exchange->context = NULL;
    exchange->channel->has_news = true;
}

/* When no attempt is left, the exchange fails, unless its server may have moved. */
static void release(struct exchange *exchange)
{
    if (--exchange->holders > 0)
        return;
    exchange->channel->exchange_count--;
    bool is_unreachable =
        exchange->failure == DNS_UNREACHABLE || exchange->failure == DNS_NO_SERVER;
    if (exchange->context && is_unreachable && !exchange->awaits_addresses &&
        !addresses_refresh(&exchange->channel->addresses, exchange->started)) {
        exchange->awaits_addresses = true;
        enqueue(exchange);
        return;
    }
    report(exchange, exchange->is_cut_short ? NULL : dns_failure(exchange->failure));
    free(exchange);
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

static void on_response(void *context, int status, int timeouts, unsigned char *bytes, int len);

/* Sends a copy of the attempt. c-ares may call back before this returns. */
static void send_attempt(const struct attempt *model)
{
    struct exchange *exchange = model->exchange;
    uint16_t id; /* 1.18 sends the ID that it is given. */
    random_fill(&id, sizeof id);
    unsigned char query[DNS_QUERY_SIZE];
    size_t len = dns_write_query(&model->chain, id, query);
    ares_channel ares = len ? lane_for(exchange->channel, model) : NULL;
    struct attempt *attempt = ares ? malloc(sizeof *attempt) : NULL;
    if (!attempt) {
        exchange->failure = len ? DNS_NO_MEMORY : DNS_BAD_ANSWER;
        return;
    }
    *attempt = *model;
    exchange->holders++;
    ares_send(ares, query, (int)len, on_response, attempt);
}

static void send_to_each_server(struct attempt *model)
{
    size_t count = model->exchange->channel->addresses.list.count;
    for (model->server = 0; model->server < count; model->server++)
        send_attempt(model);
}

static enum dns_outcome failure_of(int status)
{
    switch (status) {
    case ARES_ETIMEOUT:
        return DNS_TIMEOUT;
    case ARES_ECONNREFUSED:
        return DNS_UNREACHABLE;
    case ARES_ENOMEM:
        return DNS_NO_MEMORY;
    default:
        return DNS_BAD_ANSWER;
    }
}

static void read_response(struct attempt *attempt, int status, struct span response)
{
    struct exchange *exchange = attempt->exchange;
    struct attempt next = *attempt;
    const struct dns_answer *answer = status == ARES_SUCCESS
                                          ? dns_read_response(&next.chain, response)
                                          : dns_failure(failure_of(status));
    if (!answer) {
        send_attempt(&next);
    } else if (!dns_failed(answer)) {
        report(exchange, answer);
    } else if (attempt->server == ANY_SERVER) {
        attempt->over_tcp = answer->outcome == DNS_BAD_ANSWER; /* It may be truncated. */
        send_to_each_server(attempt);
    } else if (answer->outcome == DNS_BAD_ANSWER && !attempt->over_tcp) {
        attempt->over_tcp = true;
        send_attempt(attempt);
    } else {
        exchange->failure = MAX(exchange->failure, answer->outcome);
    }
}

static void on_response(void *context, int status, int timeouts, unsigned char *bytes, int len)
{
    struct attempt *attempt = context;
    struct exchange *exchange = attempt->exchange;
    struct channel *channel = exchange->channel;
    if (status == ARES_SUCCESS) {
        channel->quiet_since = clock_now();
        if (attempt->server == 0 || attempt->server == ANY_SERVER)
            channel->skips_turns = attempt->server == ANY_SERVER && timeouts > 0;
    }
    if (status == ARES_EDESTRUCTION)
        exchange->is_cut_short = true;
    else if (exchange->context)
        read_response(attempt, status, span_make(bytes, (size_t)len));
    free(attempt);
    release(exchange);
}

static void start_exchange(struct channel *channel, struct exchange *exchange)
{
    if (channel->exchange_count == MAX_EXCHANGES)
        close_lanes(channel);
    if (channel->exchange_count++ == 0)
        channel->quiet_since = clock_now();
    size_t server_count = channel->addresses.list.count;
    exchange->holders = 1;
    exchange->failure = server_count ? DNS_TIMEOUT : DNS_NO_SERVER;
    struct attempt attempt = {.exchange = exchange, .server = ANY_SERVER};
    dns_chain_start(&attempt.chain, exchange->name, exchange->type);
    attempt.chain.authentic = trusts_ad(channel);
#ifdef ARES_OPT_QUERY_CACHE
    channel->skips_turns = false; /* 1.34 passes over a silent server by itself. */
#endif
    if (server_count > 1 && !channel->skips_turns && !lacks_sockets(channel))
        send_attempt(&attempt);
    else
        send_to_each_server(&attempt);
    release(exchange);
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
            start_exchange(channel, exchange);
    }
}

static void check_timers(struct channel *channel, int64_t now)
{
    /* Silence, too, may mean that a server has moved. */
    if (channel->exchange_count && now > channel->quiet_since + SHORTEST_RETRY)
        addresses_refresh(&channel->addresses, now - SHORTEST_RETRY);
    if (addresses_poll(&channel->addresses, now))
        close_lanes(channel);
    for (size_t i = 0; i <= channel->addresses.list.count * SERVER_LANES; i++)
        if (channel->lanes[i].ares)
            ares_process_fd(channel->lanes[i].ares, ARES_SOCKET_BAD, ARES_SOCKET_BAD);
}

void channel_poll(struct channel *channel, bool may_wait)
{
    channel->has_news = false;
    send_queued(channel);
    bool needs_ticks = channel->exchange_count || channel->queue.first ||
                       channel->addresses.wanted_from > channel->addresses.valid_from;
    int wait = !may_wait || channel->has_news ? 0 : needs_ticks ? TICK / MILLISECOND : -1;
    struct epoll_event events[MAX_EVENTS];
    int count = epoll_wait(channel->poller, events, MAX_EVENTS, wait);
    for (int i = 0; i < count; i++) {
        int socket = (int)(uint32_t)events[i].data.u64;
        if (socket == channel->waker)
            eventfd_read(socket, &(eventfd_t){0});
        else
            ares_process_fd(channel->lanes[events[i].data.u64 >> 32].ares,
                            events[i].events & ~EPOLLOUT ? socket : ARES_SOCKET_BAD,
                            events[i].events & EPOLLOUT ? socket : ARES_SOCKET_BAD);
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
    *exchange = (struct exchange){
        .channel = channel, .context = context, .started = clock_now(), .name = name, .type = type};
    enqueue(exchange);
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
    channel->max_sockets = (size_t)sysconf(_SC_OPEN_MAX) / 2;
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
    close_lanes(channel);
    for (struct dlist_node *node = channel->queue.first, *next; node; node = next) {
        next = node->next;
        report(DLIST_ITEM(node, struct exchange, node), NULL);
        free(DLIST_ITEM(node, struct exchange, node));
    }
    addresses_free(&channel->addresses);
    close(channel->poller);
    close(channel->waker);
    free(channel);
}
