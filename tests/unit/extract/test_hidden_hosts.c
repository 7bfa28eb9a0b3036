/* Hosts behind an escaped dot, a forwarder, a relay or a proxy, and what only looks like one. */
#include "tests/unit/support/finds.h"

#define MENTION "a-b.com=mention"

TEST(an_escaped_dot_is_a_dot)
{
    assert_cases(PLAIN_HEAD, {"see a-b\\.com.", MENTION}, {"\"a-b\\\\.com\"", MENTION},
                 {"a\\-b\\.com", MENTION}, {"a-b[\\.]com", MENTION}, {"a-b\\[.\\]com", MENTION},
                 {"a-b\\[\\.\\]com", MENTION}, {"a-b\\x2Ecom", MENTION}, {"a-b\\u002ecom", MENTION},
                 {"a-b\\056com", MENTION}, {"a-b%2Ecom", MENTION}, {"a-b%252ecom", MENTION},
                 {"a-b&#46;com", MENTION}, {"a-b&#x2E;com", MENTION}, {"a-b&period;com", MENTION},
                 {"/ann@a-b\\.com$/", MENTION}, {"/a-b\\.com/", MENTION},
                 {"https://www\\.a\\-b\\.co\\.uk/x", "www.a-b.co.uk=mention"},
                 {"https://www.a-b\\.com/x", "www.a-b.com=mention"},
                 {"https://www.a-b&#46;com/x", "www.a-b.com=mention"},
                 {"https://a.com\\.b.com/", "a.com=link a.com.b.com=mention"});
}

TEST(an_escape_in_a_path_or_in_code_makes_no_host)
{
    assert_cases(PLAIN_HEAD, {"C:\\Users\\ann\\.net", ""},
                 {"setup\\.py e\\.g\\. 1\\.5 \\w\\.de", ""}, {".*\\.co\\.uk", ""},
                 {"src/lamp\\.com", ""}, {"https://example.net/lamp%2Ecom", "example.net=link"});
}

TEST(the_domain_inside_an_srs_address_is_a_sender)
{
#define BOTH "a-b.com=from f.example=from"
    assert_cases("From: ", {"SRS0=h=7A=a-b.com=ann@f.example", BOTH},
                 {"srs0+h/+=7a=A-B.com=ann@f.example", BOTH},
                 {"SRS0-h=7A=a-b.com=a=b.net=c@f.example", BOTH},
                 {"SRS1=h=g.example==h=7A=a-b.com=ann@f.example", BOTH},
                 {"SRS1+h=g.example=+h=7A=a-b.com=ann@f.example", BOTH},
                 {"pat+SRS=h=7A=a-b.com=ann@f.example", BOTH},
                 {"prvs=12=SRS0=h=7A=a-b.com=ann@f.example", BOTH},
                 {"bounces+SRS=h=7A@f.example", "f.example=from"},
                 {"SRS0=h=7A=ann.vale=x@f.example", "f.example=from"},
                 {"bounce-pat=a-b.com@f.example", "f.example=from"});
}

TEST(the_domain_that_a_relay_shows_is_a_mention)
{
#define RELAYED MENTION " r.example=from"
    assert_cases("From: ", {"\"'ann@a-b.com' via Group\" <g@r.example>", RELAYED},
                 {"\"Ann ann@a-b.com [group]\" <g@r.example>", RELAYED},
                 {"\"Ann (ann@a-b.com)\" <g@r.example>", RELAYED},
                 {"\"'a-b.com' via Group\" <g@r.example>", RELAYED},
                 {"g@r.example (ann@a-b.com via List)", RELAYED},
                 {"\"List on behalf of ann@a-b.com\" <g@r.example>", RELAYED},
                 {"\"Ann - ann at a-b.com\" <g@r.example>", RELAYED},
                 {"\"ann(a)a-b.com\" <g@r.example>", RELAYED},
                 {"=?utf-8?q?ann=40a-b=2Ecom_via_List?= <g@r.example>", RELAYED},
                 {"Ann via r.example <ann=a-b.com@r.example>", RELAYED},
                 {"ann=40a-b.com@r.example", RELAYED}, {"ann_at_a-b.com_x1@r.example", RELAYED},
                 {"\"J.Li via List\" <ann.de@r.example>", "r.example=from"});
}

TEST(the_host_that_a_proxy_carries_is_a_target)
{
    static const char *const proxied[] = {"www.a-b.com.mcas.ms",
                                          "www.a-b.com.eu2.cas.ms",
                                          "www.a-b.com.mcas-gov.us",
                                          "www-a--b-com.translate.goog",
                                          "www-a--b-com.cdn.ampproject.org",
                                          "www-a--b-com.ezproxy.uni.example",
                                          "www.a-b.com.proxy.lib.uni.example",
                                          "www-a--b-com.uni.idm.oclc.org"};
    for (size_t i = 0; i < COUNT_OF(proxied); i++) {
        struct buffer message = {0}, found = {0};
        struct extraction extraction;
        buffer_printf(&message, PLAIN_HEAD "https://%s", proxied[i]);
        extraction_begin(&extraction);
        extraction_read_message(&extraction, buffer_span(&message), CUT_WHOLE);
        extraction_describe(&extraction, &found);
        assert_non_null(strstr(buffer_text(&found), "www.a-b.com=redirect"));
        assert_int_equal(extraction.findings.hosts.count, 2);
        extraction_free(&extraction);
        buffer_free(&message);
        buffer_free(&found);
    }
    assert_cases(PLAIN_HEAD "https://", {"a-b.com.evil.example/", "a-b.com.evil.example=link"},
                 {"web-us.proxy.corp.example/", "web-us.proxy.corp.example=link"},
                 {"portal.mcas.ms/", "portal.mcas.ms=link"});
}

TEST(text_that_mentions_a_pdf_is_text_and_a_pdf_after_text_is_a_pdf)
{
    assert_cases("Content-Type: application/octet-stream\n\n",
                 {"%PDF- starts each. See https://example.net/", "example.net=link"},
                 {"It starts:\n%PDF-1.7\nhttps://example.net/ 2 objects", "example.net=link"},
                 {"Hello\n%PDF-1.7\n1 0 obj<</URI(http://example.net)>> http://ns.example.org/",
                  "example.net=link unread=document"});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_escaped_dot_is_a_dot),
        cmocka_unit_test(an_escape_in_a_path_or_in_code_makes_no_host),
        cmocka_unit_test(the_domain_inside_an_srs_address_is_a_sender),
        cmocka_unit_test(the_domain_that_a_relay_shows_is_a_mention),
        cmocka_unit_test(the_host_that_a_proxy_carries_is_a_target),
        cmocka_unit_test(text_that_mentions_a_pdf_is_text_and_a_pdf_after_text_is_a_pdf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
