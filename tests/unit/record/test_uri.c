#include "record/uri.h"
#include "tests/unit/support/unit.h"

static void assert_gives(const char *text, const char *expected)
{
    struct buffer out = {0};
    assert_int_equal(uri_check(span_of(text), SCHEME_TEL, &out), FAULT_NONE);
    assert_string_equal(buffer_text(&out), expected ? expected : text);
    buffer_free(&out);
}

static void assert_all(enum fault expected, const char *const *texts)
{
    for (; *texts; texts++) {
        struct buffer out = {0};
        enum fault fault = uri_check(span_of(*texts), SCHEME_TEL, &out);
        buffer_free(&out);
        if (fault != expected)
            fail_msg("%s: fault %d, not %d", *texts, fault, expected);
    }
}

#define ASSERT_ALL(fault, ...) assert_all(fault, (const char *const[]){__VA_ARGS__, NULL})

TEST(a_safe_uri_stays_as_it_is)
{
    assert_gives("HTTPS://Example.com:8443/a%20b?c=d#e", NULL);
    assert_gives("http://r3--x.example./", NULL);
    assert_gives("https://example.com/@home", NULL);
    assert_gives("mailto:a@example.com,b@example.org?subject=x", NULL);
    assert_gives("tel:+31-26-3525500;ext=1", NULL);
}

TEST(an_iri_becomes_a_uri_with_an_a_label_host)
{
    assert_gives("https://b\u00fccher.example/\u00fc?\ue000",
                 "https://xn--bcher-kva.example/%C3%BC?%EE%80%80");
    assert_gives("https://b%C3%BCcher.example", "https://xn--bcher-kva.example");
    assert_gives("mailto:\u00fc@b\u00fccher.example", "mailto:%C3%BC@xn--bcher-kva.example");
}

TEST(what_is_not_exactly_one_absolute_uri_is_malformed)
{
    ASSERT_ALL(FAULT_BAD_URI, "example.com", "//example.com/",
               "https://a.example/ https://b.example/", "https://a.example/\"",
               "https://a.example\\b", "https://a.example/%zz", "https://a.example/\xff",
               "https://a.example/\xc2\x85", "https://a.example/\ue000", "https://a.example:99999/",
               "https://a%2Fb.example/", "javascript:a b");
}

TEST(a_scheme_needs_its_host_address_or_number)
{
    ASSERT_ALL(FAULT_BAD_URI, "https:", "https:///a", "https:a.example", "http://:80/",
               "mailto:", "mailto:a", "mailto:@b.example", "mailto:a@", "mailto://a@b.example",
               "mailto:a@b.example,", "tel:", "tel:+", "tel:call-me");
}

TEST(the_recipients_of_a_mailto_uri_may_stand_in_its_fields)
{
    assert_gives("mailto:?to=a@example.com", NULL);
    assert_gives("mailto:?subject=x@y&%54o=a%40example.com%2Cb@example.org&body=", NULL);
    assert_gives("mailto:?BCC=%22a@1.2.3.4%22%20%3Ca@example.com%3E#x", NULL);
    assert_gives("mailto:a@example.com?cc=&to", NULL);
    assert_gives("mailto:?cc=a@b\u00fccher.example", "mailto:?cc=a@xn--bcher-kva.example");
    ASSERT_ALL(FAULT_BAD_URI, "mailto:?", "mailto:?to=", "mailto:?to=a", "mailto:?to=a@",
               "mailto:?to=@b.example", "mailto:?subject=a@b.example", "mailto:?bccx=a@b.example",
               "mailto:#to=a@b.example");
    ASSERT_ALL(FAULT_URI_ADDRESS, "mailto:?to=a@192.0.2.1", "mailto:a@b.example?cc=a@192.0.2.1",
               "mailto:a@%5B192.0.2.1%5D");
}

TEST(unsafe_uris_are_withheld)
{
    ASSERT_ALL(FAULT_URI_SCHEME, "ftp://a.example/", "data:text/html,x", "file:///etc",
               "httpsx://a");
    ASSERT_ALL(FAULT_URI_USERINFO, "https://a@b.example/", "https://@b.example/");
    ASSERT_ALL(FAULT_URI_ADDRESS, "http://192.0.2.1/", "http://[2001:db8::1]/",
               "http://0xc0000201/", "http://3221225985", "http://%31%39%32.0.2.1./",
               "http://\uff11.2.3.4/", "mailto:a@192.0.2.1");
    ASSERT_ALL(FAULT_URI_BIDI, "https://a.example/\u200f", "https://a\u061c.example/");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_safe_uri_stays_as_it_is),
        cmocka_unit_test(an_iri_becomes_a_uri_with_an_a_label_host),
        cmocka_unit_test(what_is_not_exactly_one_absolute_uri_is_malformed),
        cmocka_unit_test(a_scheme_needs_its_host_address_or_number),
        cmocka_unit_test(the_recipients_of_a_mailto_uri_may_stand_in_its_fields),
        cmocka_unit_test(unsafe_uris_are_withheld),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
