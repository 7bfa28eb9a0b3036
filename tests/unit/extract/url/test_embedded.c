#include "tests/unit/support/finds.h"

TEST(any_url_in_a_query_or_path_is_found)
{
    assert_cases(
        PLAIN_HEAD,
        {"https://example.org/?u=https://example.net/a", "example.net=redirect example.org=link"},
        {"https://example.org/?a=1&u=http%3A%2F%2Fexample.net&b=c@d.example",
         "example.net=redirect example.org=link"},
        {"https://example.org/?u=https%25253A%25252F%25252Fexample.net%25252Fa",
         "example.net=redirect example.org=link"},
        {"https://example.org/?u=%68%74%74%70%3a%2f%2f%65xample%2enet",
         "example.net=redirect example.org=link"},
        {"https://example.org/r/https://example.net/a", "example.net=redirect example.org=link"},
        {"https://example.org/r/https%3A%2F%2Fexample.net%2Fa/1",
         "example.net=redirect example.org=link"},
        {"https://example.org/r/*http:/example.net", "example.net=redirect example.org=link"},
        {"https://example.org/#https://example.net/a", "example.net=redirect example.org=link"},
        {"https://example.org/?u=%2F%2Fexample.net", "example.net=redirect example.org=link"},
        {"https://example.org/?returnUrl=example.net", "example.net=redirect example.org=link"},
        {"https://example.org/?u=https%3A%2F%2Fa%26b%40example.net",
         "example.net=redirect example.org=link"},
        {"https://example.org/?u=%2Fgo%3Fu%3Dhttp%3A%2F%2Fexample.net%26b%3D1",
         "example.net=redirect example.org=link"},
        {"https://example.org/?u=a1aHR0cHM6Ly9leGFtcGxlLm5ldC9h",
         "example.net=redirect example.org=link"},
        {"https://example.org/c/aHR0cHM6Ly9leGFtcGxlLm5ldC9h/1",
         "example.net=redirect example.org=link"},
        {"https://example.org/?p=eyJ1cmwiOiJodHRwczpcL1wvZXhhbXBsZS5uZXQifQ==",
         "example.net=redirect example.org=link"},
        {"https://example.org/web/2020/www.example.net",
         "example.org=link www.example.net=redirect"},
        {"http://192.0.2.1/?u=https://example.net/a", "example.net=redirect"},
        {"https://example.org/?a=http://a.example,http://b.example&c=http://c.example",
         "a.example=redirect b.example=redirect c.example=redirect example.org=link"});
}

TEST(other_dotted_words_in_a_url_are_not)
{
    assert_cases(PLAIN_HEAD, {"https://example.org/example.net/a", "example.org=link"},
                 {"https://example.org/?file=example.net&url=report.zip", "example.org=link"},
                 {"https://example.org/?to=a@example.net", "example.org=link"},
                 {"https://example.org/amp/s/example.net", "example.org=link"});
}

TEST(proofpoint_is_opened)
{
    assert_cases(PLAIN_HEAD,
                 {"https://urldefense.com/v1/url?u=http://example.net/&k=a",
                  "example.net=redirect urldefense.com=link"},
                 {"https://urldefense.com/v2/url?u=http-3A__example.net&d=a",
                  "example.net=redirect urldefense.com=link"},
                 {"https://urldefense.com/v2/url?u=https-3A__a-40example.net_b-3Fc",
                  "example.net=redirect urldefense.com=link"},
                 {"https://urldefense.com/v3/__https:/example.net/a?b&c__;!!a$",
                  "example.net=redirect urldefense.com=link"},
                 {"https://urldefense.com/v3/__https://example.net*a__;Iw!!a$",
                  "example.net=redirect urldefense.com=link"},
                 {"https://urldefense.com/v2/url?u=https-3A__my-2Dshop.example_",
                  "my-shop.example=redirect urldefense.com=link"},
                 {"https://urldefense.com/v3/__https://b*cher.example__;w7w!!a$",
                  "urldefense.com=link xn--bcher-kva.example=redirect"},
                 {"https://urldefense.com/v3/__https://b**Acher.example__;w7w!!a$",
                  "urldefense.com=link xn--bcher-kva.example=redirect"});
}

TEST(google_and_amp_are_opened)
{
    assert_cases(
        PLAIN_HEAD,
        {"https://www.google.com/url?sa=t&q=https://example.net/a",
         "example.net=redirect www.google.com=link"},
        {"https://google.co.uk/amp/example.net", "example.net=redirect google.co.uk=link"},
        {"https://google.de/amp/s/%65xample%2Enet%2Fa", "example.net=redirect google.de=link"},
        {"https://a.cdn.ampproject.org/c/s/example.net/a",
         "a.cdn.ampproject.org=link example.net=redirect"},
        {"https://my--shop-example.translate.goog",
         "my--shop-example.translate.goog=link my-shop.example=redirect"});
}

TEST(mimecast_names_its_target)
{
    assert_cases(
        PLAIN_HEAD,
        {"https://protect-eu.mimecast.com/s/-a_B1?domain=example.net.",
         "example.net=redirect protect-eu.mimecast.com=link"},
        {"https://url.uk.m.mimecastprotect.com/s/aB1?domain=www.example.net/",
         "url.uk.m.mimecastprotect.com=link www.example.net=redirect"},
        {"https://example.org/?u=https%3A%2F%2Fmimecast.com%2Fs%2Fa%3Fdomain%3Dexample.net",
         "example.net=redirect example.org=link mimecast.com=redirect"},
        {"https://mimecast.com/s/aB1", "mimecast.com=link"},
        {"https://example.org/s/aB1?domain=example.net", "example.net=mention example.org=link"});
}

TEST(wrappers_nest)
{
    assert_cases(PLAIN_HEAD,
                 {"https://eur01.safelinks.protection.outlook.com/"
                  "?url=https%3A%2F%2Furldefense.com%2Fv3%2F__https%3A%2F%2Fwww.google.com%2Famp%"
                  "2Fs%2Fexample.net%2Fa__%3B%21%21a%24&data=05",
                  "eur01.safelinks.protection.outlook.com=link example.net=redirect "
                  "urldefense.com=redirect www.google.com=redirect"},
                 {"https://urldefense.com/v2/"
                  "url?u=https-3A__example.org_-3Fu-3Dhttps-253A-252F-252Fexample.net-252Fa",
                  "example.net=redirect example.org=redirect urldefense.com=link"});
}

TEST(other_schemes_carry_urls_too)
{
    assert_cases(HTML_HEAD,
                 {"<a href=\"microsoft-edge:https://example.net/a\">", "example.net=redirect"},
                 {"<img src=\"https://example.org/?u=https%3A%2F%2Fexample.net%2Fa\">",
                  "example.net=redirect example.org=image"});
}

TEST(a_google_redirect_needs_no_scheme)
{
    assert_cases(PLAIN_HEAD "https://google.com/",
                 {"url?sa=t&url=amp/s/example.net/x", "example.net=redirect google.com=link"},
                 {"url?q=%2Famp%2Fexample.net", "example.net=redirect google.com=link"},
                 {"url?q=example.net/x", "example.net=redirect google.com=link"},
                 {"search?q=example.net", "google.com=link"});
}

#define WRAPPED "example.net=redirect example.org=link"

/* In turn: binary prefixes, a plain one, JSON, a query, no scheme, two layers, trailers, zlib,
 * gzip. */
TEST(base64_is_opened_at_any_alignment)
{
    assert_cases(
        PLAIN_HEAD "https://example.org/c/", {"CGh0dHBzOi8vZXhhbXBsZS5uZXQvYQ", WRAPPED},
        {"CP9odHRwczovL2V4YW1wbGUubmV0L2E", WRAPPED}, {"CP8BaHR0cHM6Ly9leGFtcGxlLm5ldC9h", WRAPPED},
        {"x1N3xodHRwczovL2V4YW1wbGUubmV0L2E", WRAPPED},
        {"eyJhIjoiPz8_Pj4-IiwidXJsIjoiaHR0cHM6XHUwMDJmXHUwMDJGZXhhbXBsZS5uZXQifQ", WRAPPED},
        {"eyJhIjoiPz8%2FPz8iLCJ0YXJnZXQiOiAiZXhhbXBsZS5uZXQifQ", WRAPPED},
        {"aWQ9MSZ1PWh0dHBzJTNBJTJGJTJGZXhhbXBsZS5uZXQlMkY", WRAPPED},
        {"ZXhhbXBsZS5uZXQvb2ZmZXI", WRAPPED}, {"YUhSMGNITTZMeTlsZUdGdGNHeGxMbTVsZEM5aA", WRAPPED},
        {"aHR0cHM6Ly9leGFtcGxlLm5ldA/AbCd", WRAPPED},
        {"aHR0cHM6Ly9leGFtcGxlLm5ldC9h.c2ln", WRAPPED},
        {"eJzLsc0oKSkoVjV2VDVyA6LUisTcgpxUvbzUErUi20QAorAKRw", WRAPPED},
        {"h.eNqrVsooSk1TslLKKCkpKLbS10-tSMwtyEnVy0st0VeqBQCqogq7/x", WRAPPED},
        {"H4sIAAAAAAACA8soKSkottLXT61IzC3ISdXLSy3RBwDHBNAMFAAAAA", WRAPPED},
        {"AXd3dy5leGFtcGxlLm5ldC9h", "example.org=link www.example.net=redirect"},
        {"am9lLmJsb2dnc0BleGFtcGxlLm5ldA", "example.org=link"});
}

TEST(a_target_needs_no_scheme)
{
    assert_cases(PLAIN_HEAD "https://example.org/", {"?urllink=example.net", WRAPPED},
                 {"?landingPage=example.net", WRAPPED}, {"?to=example.net", WRAPPED},
                 {"v2/___example.net___.YzJ1", WRAPPED}, {"?x=example.net%2Fa", WRAPPED},
                 {"r?example.net/a", WRAPPED}, {"r/example.net%2fa/1", WRAPPED},
                 {"?f=setup.py/a", "example.org=link"},
                 {"v2/___https://example.net___.YzJ1.com", WRAPPED});
    assert_cases(PLAIN_HEAD, {"https://track.pstmrk.it/3ts/example.net/Ab1C/x",
                              "example.net=redirect track.pstmrk.it=link"});
}

TEST(a_marketplace_mentions_the_domain_that_it_sells)
{
    static const char *const mentioned = "example.net=mention example.org=link";
    assert_cases(
        PLAIN_HEAD "https://example.org/", {"buy-domain/example.net", mentioned},
        {"forsale/Example.net?a=b", mentioned}, {"find?a=1&domainToCheck=example.net", mentioned},
        {"profile.cfm?d=example.net", mentioned}, {"auctions/details/123/example.net/", mentioned},
        {"cgi-bin/auction/bid.pl", "example.org=link"},
        {"domain/search.do?name=photos.zip", "example.org=link"},
        {"?u=https%3A%2F%2Fa.example%2Fname%2Fexample.net",
         "a.example=redirect example.net=mention example.org=link"});
    assert_cases(HTML_HEAD, {"<img src=//example.org/domain/example.net>", "example.org=image"});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_url_in_a_query_or_path_is_found),
        cmocka_unit_test(other_dotted_words_in_a_url_are_not),
        cmocka_unit_test(proofpoint_is_opened),
        cmocka_unit_test(google_and_amp_are_opened),
        cmocka_unit_test(mimecast_names_its_target),
        cmocka_unit_test(wrappers_nest),
        cmocka_unit_test(other_schemes_carry_urls_too),
        cmocka_unit_test(a_google_redirect_needs_no_scheme),
        cmocka_unit_test(base64_is_opened_at_any_alignment),
        cmocka_unit_test(a_target_needs_no_scheme),
        cmocka_unit_test(a_marketplace_mentions_the_domain_that_it_sells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
