#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/list_file.h"
#include "settings/keys.h"
#include "tests/unit/support/unit.h"

static struct error error;

static struct settings *load_file(struct span content, const char *override)
{
    const char *path = temporary_file(content);
    struct settings *settings =
        settings_load(&(struct settings_source){path, &override, override != NULL}, &error);
    unlink(path);
    return settings;
}

static struct settings *load(const char *content)
{
    struct settings *settings = load_file(span_of(content), NULL);
    if (!settings)
        fail_msg("%s", error.text);
    return settings;
}

static void assert_refused(const char *content, const char *expected)
{
    assert_null(load_file(span_of(content), NULL));
    if (!strstr(error.text, expected))
        fail_msg("\"%s\" lacks \"%s\"", error.text, expected);
}

TEST(a_file_reads_as_postfix_would_read_it_and_more_kindly)
{
    struct settings *settings =
        load("\xef\xbb\xbf# note\r\n\r\nDNS_Timeout=1.5S # why\r\nignore_domains = a.example,\r\n"
             "# between\r\n\t*.B\u00fccher.Example.\r\n  dkim = \"Off\"\r\ncache_size = "
             "1M\r\ncache_size = 2 k");
    assert_int_equal(settings->dns.timeout, 1500 * MILLISECOND);
    assert_int_equal(settings->dns.cache_size, 2048);
    assert_false(settings->dkim);
    assert_true(settings_ignore(settings, "www.xn--bcher-kva.example"));
    assert_true(settings_ignore(settings, "a.example"));
    assert_false(settings_ignore(settings, "aa.example"));
    settings_free(settings);
}

TEST(bare_crs_end_lines_and_no_break_spaces_are_spaces)
{
    struct settings *settings = load("# note\rmax_lookups\u00a0=\u00a09\r");
    assert_int_equal(settings->max_lookups, 9);
    settings_free(settings);
    assert_refused("\r\rignore_domains = b\xfc.example",
                   ":3: ignore_domains: \"b\ufffd.example\" is not plain UTF-8");
}

TEST(an_override_beats_the_file)
{
    struct settings *settings = load_file(BYTES("low_price = EUR5\n"), "low_price=");
    assert_null(settings->low_price.first);
    settings_free(settings);
}

TEST(errors_name_the_place_the_cause_and_the_remedy)
{
    assert_refused("\ndns_timout = 1s",
                   ":2: unknown setting \"dns_timout\"; did you mean \"dns_timeout\"?");
    assert_refused("nameserver = ::1", "did you mean \"nameservers\"?");
    assert_refused("colour = red", "lists them all");
    assert_refused("dkim yes", ":1: \"dkim yes\" has no \"=\"");
    assert_refused("\n\ndkim = maybe", ":3: dkim: \"maybe\" is not valid; use yes or no");
    assert_refused("trust_ad = x", "use no, yes or loopback");
    assert_refused("ignore_domains = /no/such/list", "/no/such/list");
    assert_refused("dkim = \033[2J", "\ufffd[2J");
}

TEST(values_outside_their_type_or_range_are_refused)
{
    const char *const lines[] = {
        "dns_timeout = 2000",
        "dns_timeout = 0",
        "dns_timeout = -1s",
        "dns_timeout =",
        "max_lookups = 0",
        "max_lookups = 99999999999999999999",
        "cache_size = 1T",
        "socket_mode = 0680",
        "socket = milter.sock",
        "socket = inet:127.0.0.1",
        "socket = inet:127.0.0.1:65536",
        "socket = unix:",
        "nameservers = 127.0.0.256",
        "nameservers = 127.0.0.1:0",
        "trusted_networks = 10.0.0.0/33",
        "low_price = 10",
        "ignore_domains = http://a.example/",
        "hostname = a b",
        "metrics_listen = 9895",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_refused(lines[i], ":1: ");
}

static void assert_socket(const char *line, int family, const char *name, int port)
{
    struct settings *settings = load(line);
    assert_int_equal(settings->socket.family, family);
    assert_string_equal(settings->socket.name, name);
    assert_int_equal(settings->socket.port, port);
    settings_free(settings);
}

TEST(sockets_are_spelled_as_in_either_mta)
{
    assert_socket("socket = local:/a", AF_UNIX, "/a", 0);
    assert_socket("socket = inet:localhost:8895", AF_INET, "localhost", 8895);
    assert_socket("socket = inet:8895@[127.0.0.1]", AF_INET, "127.0.0.1", 8895);
    assert_socket("socket = inet:8895", AF_INET, "", 8895);
    assert_socket("socket = inet:[::1]:8895", AF_INET6, "::1", 8895);
    assert_socket("socket = inet6:8895@::1", AF_INET6, "::1", 8895);
}

static bool trusts(const struct settings *settings, const char *client)
{
    struct ip_address address;
    assert_true(ip_address_parse(span_of(client), &address));
    return settings_trust(settings, &address);
}

TEST(networks_match_by_prefix_and_family)
{
    struct settings *settings = load(
        "trusted_networks = 192.0.2.128/25 [2001:db8::]/33, [::ffff:127.0.0.0]/104 198.51.100.1");
    const char *const inside[] = {"192.0.2.128", "::ffff:192.0.2.255", "2001:db8:7fff::1",
                                  "127.9.9.9", "198.51.100.1"};
    const char *const outside[] = {"192.0.2.127", "2001:db8:8000::", "198.51.100.2", "c000:280::"};
    for (size_t i = 0; i < COUNT_OF(inside); i++)
        assert_true(trusts(settings, inside[i]));
    for (size_t i = 0; i < COUNT_OF(outside); i++)
        assert_false(trusts(settings, outside[i]));
    assert_false(settings_trust(settings, &(struct ip_address){0}));
    settings_free(settings);
}

TEST(internal_networks_are_apart_from_trusted_ones)
{
    struct settings *settings = load("internal_networks = 10.0.0.0/8\ntrusted_networks = ::1");
    struct ip_address client;
    assert_true(ip_address_parse(span_of("10.1.2.3"), &client));
    assert_true(settings_is_internal(settings, &client));
    assert_false(settings_trust(settings, &client));
    assert_true(ip_address_parse(span_of("::1"), &client));
    assert_false(settings_is_internal(settings, &client));
    settings_free(settings);
}

static void assert_readers(const char *line, unsigned readers)
{
    struct settings *settings = load(line);
    assert_int_equal(settings->read_attachments, readers);
    settings_free(settings);
}

TEST(attachment_readers_are_a_set)
{
    assert_readers("", READ_DOCUMENTS | READ_ARCHIVES);
    assert_readers("read_attachments = QR pdf-text", READ_QR | READ_PDF_TEXT);
    assert_readers("read_attachments = all", READ_ALL_ATTACHMENTS);
    assert_readers("read_attachments = None", 0);
    assert_readers("read_attachments =", 0);
    assert_refused("read_attachments = zip", "\"zip\" is not a kind of attachment; use documents");
    assert_refused("read_attachments = qr, none", "\"none\" must be the whole value");
}

TEST(a_list_file_may_be_utf16_and_its_faults_have_a_line)
{
    struct buffer line = {0};
    buffer_printf(&line, "ignore_domains = %s",
                  temporary_file(BYTES("\xff\xfez\0.\0n\0l\0\r\0\n\0")));
    struct settings *settings = load(buffer_text(&line));
    assert_true(settings_ignore(settings, "z.nl"));
    settings_free(settings);
    unlink(strchr(buffer_text(&line), '/'));

    buffer_clear(&line);
    buffer_printf(&line, "ignore_domains = %s", temporary_file(BYTES("a.nl\n\nb!.nl\n")));
    assert_refused(buffer_text(&line), ":3: \"b!.nl\" is not a domain name");
    unlink(strchr(buffer_text(&line), '/'));
    buffer_free(&line);
}

static void assert_protects(const char *value, const char *domain, size_t count)
{
    struct buffer line = {0};
    buffer_printf(&line, "protected_domains = %s", value);
    struct settings *settings = load(buffer_text(&line));
    assert_non_null(table_find(&settings->protected_domains.domains, span_of(domain)));
    assert_int_equal(settings->protected_domains.domains.count, count);
    settings_free(settings);
    buffer_free(&line);
}

TEST(a_brand_list_may_be_a_table_with_a_chosen_column)
{
    char path[PATH_MAX], value[2 * PATH_MAX];
    span_copy(span_of(temporary_file(BYTES("Ours;Their site\na.nl;b.nl\n"))), path, sizeof path);
    snprintf(value, sizeof value, "%s:2", path);
    assert_protects(value, "b.nl", 1);
    snprintf(value, sizeof value, "%s:ours, https://c[.]nl/x", path);
    assert_protects(value, "c.nl", 2);
    snprintf(value, sizeof value, "protected_domains = %s", path);
    assert_refused(value, "as in /PATH:1. Columns with domains: 1 (Ours), 2 (Their site)");
    assert_refused("protected_domains = lists.d/brands", "or /PATH for a file");
    unlink(path);
}

TEST(printed_settings_read_back_the_same)
{
    struct settings *settings = load("user = mail\nnameservers = ::1,\n 127.0.0.1:5353");
    struct buffer first = {0}, second = {0};
    settings_print(settings, &first);
    struct settings *again = load(buffer_text(&first));
    settings_print(again, &second);
    assert_string_equal(buffer_text(&first), buffer_text(&second));
    assert_int_equal(again->dns.servers.items[1].address.port, 5353);
    buffer_free(&first);
    buffer_free(&second);
    settings_free(settings);
    settings_free(again);
}

static bool collect(void *text, struct span line, unsigned number, struct error *unused)
{
    (void)number, (void)unused;
    buffer_printf(text, "%.*s\n", SPAN_ARGS(line));
    return true;
}

static void assert_file_has_each(const char *path, const char *before, const char *between)
{
    struct buffer text = {0}, wanted = {0};
    assert_true(read_lines(path, collect, &text, &error));
    for (size_t i = 0; i < key_count; i++) {
        buffer_clear(&wanted);
        buffer_printf(&wanted, "%s%s", before, keys[i].name);
        if (*keys[i].default_text)
            buffer_printf(&wanted, "%s%s", between, keys[i].default_text);
        if (!strstr(buffer_text(&text), buffer_text(&wanted)))
            fail_msg("%s lacks %s", path, buffer_text(&wanted));
    }
    buffer_free(&text);
    buffer_free(&wanted);
}

TEST(the_manual_and_the_sample_give_every_key_with_its_default)
{
    assert_file_has_each("docs/settings.md", "\n| `", "` | `");
    assert_file_has_each("conf/forsale-milter.conf", "\n#", " = ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_reads_as_postfix_would_read_it_and_more_kindly),
        cmocka_unit_test(bare_crs_end_lines_and_no_break_spaces_are_spaces),
        cmocka_unit_test(an_override_beats_the_file),
        cmocka_unit_test(errors_name_the_place_the_cause_and_the_remedy),
        cmocka_unit_test(values_outside_their_type_or_range_are_refused),
        cmocka_unit_test(sockets_are_spelled_as_in_either_mta),
        cmocka_unit_test(networks_match_by_prefix_and_family),
        cmocka_unit_test(internal_networks_are_apart_from_trusted_ones),
        cmocka_unit_test(attachment_readers_are_a_set),
        cmocka_unit_test(a_list_file_may_be_utf16_and_its_faults_have_a_line),
        cmocka_unit_test(a_brand_list_may_be_a_table_with_a_chosen_column),
        cmocka_unit_test(printed_settings_read_back_the_same),
        cmocka_unit_test(the_manual_and_the_sample_give_every_key_with_its_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
