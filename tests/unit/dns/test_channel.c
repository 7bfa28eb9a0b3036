#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "dns/channel.h"
#include "tests/unit/support/unit.h"

enum { MOST_IN_FLIGHT = 16384 };

static void count_cut_short(void *count, const struct dns_answer *answer)
{
    assert_null(answer);
    ++*(size_t *)count;
}

static int open_silent_server(struct name_servers *servers)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int server = socket(AF_INET, SOCK_DGRAM, 0);
    assert_int_equal(bind(server, (struct sockaddr *)&address, sizeof address), 0);
    getsockname(server, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    char text[32];
    snprintf(text, sizeof text, "127.0.0.1:%d", ntohs(address.sin_port));
    assert_true(name_servers_add(servers, span_of(text), &(struct error){0}));
    return server;
}

TEST(beyond_the_bound_the_open_queries_are_cut_short)
{
    struct dns_options options = {.timeout = INT64_C(600000000)};
    int server = open_silent_server(&options.servers);
    struct channel *channel = channel_open(&options, count_cut_short, &(struct error){0});
    size_t earlier = 0, last = 0;
    for (size_t i = 0; i <= MOST_IN_FLIGHT; i++)
        assert_true(
            channel_ask(channel, "a.example", DNS_TXT, i < MOST_IN_FLIGHT ? &earlier : &last));
    channel_poll(channel, false);
    assert_int_equal(earlier, MOST_IN_FLIGHT);
    assert_int_equal(last, 0);

    channel_close(channel);
    assert_int_equal(last, 1);
    close(server);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(beyond_the_bound_the_open_queries_are_cut_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
