#include <unistd.h>

#include "names/host.h"
#include "names/hosting.h"
#include "names/suffix.h"
#include "tests/unit/support/unit.h"

static void assert_name(const char *text, const char *expected)
{
    char name[HOST_SIZE];
    assert_int_equal(host_parse(span_of(text), name), HOST_NAME);
    assert_string_equal(name, expected);
}

static void assert_kind(const char *text, enum host_kind expected)
{
    char name[HOST_SIZE];
    if (host_parse(span_of(text), name) != expected)
        fail_msg("%s is of another kind", text);
}

TEST(names_have_one_form)
{
    assert_name("WWW.Example.NET.", "www.example.net");
    assert_name("r3--x._a.-b-.example", "r3--x._a.-b-.example");
    assert_name("B\u00dccher.example", "xn--bcher-kva.example");
    assert_name("fa\u00df.example", "xn--fa-hia.example");
    assert_name("\uff45xam\u00adp\u200ble\u3002net\uff0e", "example.net");
    assert_name("r3--x.\u2603.example", "r3--x.xn--n3h.example");
    assert_name("localhost", "localhost");
    assert_name("1.2.3.4a", "1.2.3.4a");
}

TEST(addresses_are_told_in_every_spelling)
{
    static const char *const addresses[] = {"192.0.2.1",  "0xC0.0.2.1.",   "0300.0.513",
                                            "3221225985", "[2001:db8::1]", "\uff11.2.3.4"};
    for (size_t i = 0; i < COUNT_OF(addresses); i++)
        assert_kind(addresses[i], HOST_ADDRESS);
}

TEST(what_dns_cannot_hold_is_invalid)
{
    static const char *const invalid[] = {
        "",        ".",   "a..b",      ".a",       "a b.net", "a/b",          "300.12",      "a.09",
        "a.net..", "[x]", "1.2.3.4.5", "\xff.net", "[",       "a\uff0fb.net", "a\u200db.net"};
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        assert_kind(invalid[i], HOST_INVALID);
}

TEST(lengths_are_those_of_dns)
{
    char text[HOST_SIZE + 1] = {0};
    memset(text, 'a', LABEL_MAX);
    assert_kind(text, HOST_NAME);
    text[LABEL_MAX] = 'a';
    assert_kind(text, HOST_INVALID);
    for (size_t i = 0; i < HOST_MAX; i++)
        text[i] = i % 2 ? '.' : 'a';
    assert_kind(text, HOST_NAME);
    text[HOST_MAX] = 'a';
    assert_kind(text, HOST_INVALID);
}

TEST(only_valid_a_labels_are_shown_as_unicode)
{
    struct buffer out = {0};
    host_add_unicode(&out, "xn--bcher-kva.example");
    host_add_unicode(&out, "xn--a.example");
    assert_string_equal(buffer_text(&out), "b\u00fccher.examplexn--a.example");
    buffer_free(&out);
}

TEST(within_means_whole_labels)
{
    assert_true(host_is_within("a.example.net", "example.net"));
    assert_true(host_is_within("example.net", "example.net"));
    assert_false(host_is_within("anexample.net", "example.net"));
    assert_false(host_is_within("net", "example.net"));
}

TEST(registrable_domains_follow_the_list)
{
    struct error error;
    struct suffix_list *list = suffix_list_load(NULL, &error);
    assert_string_equal(suffix_registrable(list, "a.b.co.uk"), "b.co.uk");
    assert_string_equal(suffix_registrable(list, "a.b.github.io"), "b.github.io");
    assert_string_equal(suffix_registrable(list, "github.io"), "github.io");
    assert_string_equal(suffix_registrable(list, "a.b.unlisted"), "b.unlisted");
    assert_null(suffix_registrable(list, "co.uk"));
    assert_null(suffix_registrable(list, "unlisted"));
    assert_true(suffix_is_known(list, "a.co.za"));
    assert_true(suffix_is_known(list, "a.b.ck"));
    assert_true(suffix_is_known(list, "a.example"));
    assert_false(suffix_is_known(list, "a.za"));
    assert_false(suffix_is_known(list, "report.pdf"));
    suffix_list_free(list);
}

TEST(a_list_is_loaded_from_a_file)
{
    struct error error;
    const char *path = temporary_file(BYTES("com\r\nshops.example\r\n"));
    struct suffix_list *list = suffix_list_load(path, &error);
    unlink(path);
    assert_string_equal(suffix_registrable(list, "a.b.shops.example"), "b.shops.example");
    suffix_list_free(list);
}

TEST(a_wrong_file_is_refused_by_name)
{
    struct error error;
    const char *path = temporary_file(BYTES("com\nhello world\n"));
    assert_null(suffix_list_load(path, &error));
    assert_non_null(strstr(error.text, ":2: this is no rule of a public suffix list"));
    unlink(path);
    assert_null(suffix_list_load(path, &error));
    assert_non_null(strstr(error.text, path));
}

TEST(shared_hosts_are_told_from_their_tenants)
{
    static const char *const names[][5] = {
        [HOSTING_NONE] = {"acme.com", "shop.acme.co.uk", "point.com", "okta.co", "a.notokta.com"},
        [HOSTING_SHARED] = {"com", "co.uk", "github.io", "www.zoom.us", "my.salesforce.com"},
        [HOSTING_TENANT] = {"a.github.io", "www.a.okta.com", "a.my.salesforce.com",
                            "a.sharepoint.com", "a.s3.amazonaws.com"}};
    struct suffix_list *list = suffix_list_load(NULL, &(struct error){0});
    for (size_t kind = 0; kind < COUNT_OF(names); kind++)
        for (size_t i = 0; i < COUNT_OF(names[0]); i++)
            assert_int_equal(hosting_of(list, names[kind][i]), kind);
    suffix_list_free(list);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shared_hosts_are_told_from_their_tenants),
        cmocka_unit_test(names_have_one_form),
        cmocka_unit_test(addresses_are_told_in_every_spelling),
        cmocka_unit_test(what_dns_cannot_hold_is_invalid),
        cmocka_unit_test(lengths_are_those_of_dns),
        cmocka_unit_test(only_valid_a_labels_are_shown_as_unicode),
        cmocka_unit_test(within_means_whole_labels),
        cmocka_unit_test(registrable_domains_follow_the_list),
        cmocka_unit_test(a_list_is_loaded_from_a_file),
        cmocka_unit_test(a_wrong_file_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
