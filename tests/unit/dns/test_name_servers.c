#include <net/if.h>

#include "dns/name_servers.h"
#include "tests/unit/support/unit.h"

static struct error error;

static void assert_server(const struct name_server *server, const char *address, const char *host,
                          int port)
{
    char text[INET6_ADDRSTRLEN];
    assert_string_equal(ip_address_format(&server->address.ip, text), address);
    assert_string_equal(server->host, host);
    assert_int_equal(server->address.port, port);
}

TEST(a_server_is_an_address_or_a_host_name_with_an_optional_port)
{
    const char *const texts[] = {"192.0.2.1", "[::1]:5353", "Unbound", "dns_1.example.:54",
                                 "[fe80::1%lo]:55"};
    struct name_servers servers = {0};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_true(name_servers_add(&servers, span_of(texts[i]), &error));
    assert_server(&servers.items[0], "192.0.2.1", "", 53);
    assert_server(&servers.items[1], "::1", "", 5353);
    assert_server(&servers.items[2], "", "unbound", 53);
    assert_server(&servers.items[3], "", "dns_1.example", 54);
    assert_server(&servers.items[4], "fe80::1", "", 55);
    assert_int_equal(servers.items[4].address.interface, if_nametoindex("lo"));
}

TEST(a_mistyped_address_is_not_taken_for_a_host_name)
{
    const char *const texts[] = {"127.0.0.256",  "127.1",         "10.0.0.1.", "unbound:0",
                                 "unbound:dns",  "udp://unbound", "::1::",     "fe80::1%nothing0",
                                 "192.0.2.1%lo", ":53",           "53"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct name_servers servers = {0};
        assert_false(name_servers_add(&servers, span_of(texts[i]), &error));
        assert_non_null(strstr(error.text, texts[i]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_server_is_an_address_or_a_host_name_with_an_optional_port),
        cmocka_unit_test(a_mistyped_address_is_not_taken_for_a_host_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
