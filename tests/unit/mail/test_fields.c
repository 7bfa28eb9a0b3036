#include "tests/unit/support/finds.h"

TEST(addresses_are_read_in_their_full_syntax)
{
    assert_cases(
        "From:", {" a@EXAMPLE.NET", "example.net=from"},
        {" a@example.org <a@example.net>", "example.net=from"},
        {" (a@example.org (b\\))) a(c)@(d)example.net (e@example.org)", "example.net=from"},
        {" \"a@example.org\"@example.net", "example.net=from"},
        {" Doe, John <a@example.net>", "example.net=from"},
        {" <@r.example,@s.example:a@example.net>", "example.net=from"},
        {" a @\n example . net", "example.net=from"},
        {" =?utf-8?q?a@example.org,?= <a@example.net>", "example.net=from"},
        {" \"open <a@example.net>", "example.net=from"},
        {" (open <a@example.net>", "example.net=from"}, {" A <a@example.net", "example.net=from"},
        {" 'a@example.net'", "example.net=from"},
        {" =?utf-8?b?QSA8YUBleGFtcGxlLm5ldD4=?=", "example.net=from"},
        {" =?utf-8?q?A_<a@example.org>?= <a@example.net>", "example.net=from"},
        {" team: a@example.net, B <b@example.org>;, c@c.example",
         "c.example=from example.net=from example.org=from"},
        {" a@example.net b@example.org", "example.net=from example.org=from"},
        {" a@b\u00fccher.example", "xn--bcher-kva.example=from"},
        {" a@[192.0.2.1], undisclosed:;, <>, root", ""});
}

TEST(each_field_gives_its_role)
{
    assert_cases(
        "",
        {"FROM : a@example.net\nsender: a@example.net\nReply-To: a@example.net\nTo: "
         "a@example.org\n\n",
         "example.net=from,sender,reply-to"},
        {"From: a@example.net\nFrom: a@example.org\n", "example.net=from example.org=from"},
        {"List-Unsubscribe: <mailto:a@example.org?subject=b>, (web)\n <https://exam\n ple.net/u>\n",
         "example.net=link example.org=link,mailto"},
        {"List-Unsubscribe: https://example.net/u\n", "example.net=link"},
        {"List-Unsubscribe: =?us-ascii?Q?=3Chttps=3A=2F=2Fexample=2Enet=3E?=\n",
         "example.net=link"});
}

TEST(subjects_are_decoded)
{
    assert_cases(
        "Subject: ", {"buy example.net now", "example.net=mention"},
        {"=?UTF-8?Q?http://exam?=  =?iso-8859-1?Q?ple=2Enet?=", "example.net=link"},
        {"x=?unknown?B?IGh0dHA6Ly9leGFtcGxlLm5ldA==?=", "example.net=link"},
        {"=?utf-8?q?http://example.net?= work", "example.net=link"},
        {"=?utf-16be?b?AGgAdAB0AHAAOgAvAC8AZQB4AGEAbQBwAGwAZQAuAG4AZQB0?=", "example.net=link"},
        {"=?utf-8?q?broken http://example.net", "example.net=link"},
        {"=?utf-8*de?q?http://b=C3?=\n =?utf-8*de?q?=BCcher.example?=",
         "xn--bcher-kva.example=link"},
        {"http://b\374cher.example", "xn--bcher-kva.example=link"});
}

TEST(the_body_starts_where_an_mta_starts_it)
{
    assert_cases("",
                 {"From a@example.org Thu Jan  1 00:00:00 2026\nFrom: a@example.net\n\n",
                  "example.net=from"},
                 {"\ufeffFrom: a@example.net\n\n", "example.net=from"},
                 {"X: y\nno field\nFrom: a@example.net\n", "example.net=mailto"},
                 {"X: y\nhttp://example.net", "example.net=link"},
                 {"\nX: http://example.net", "example.net=link"},
                 {"www.example.net", "www.example.net=link"});
}

TEST(the_envelope_comes_with_or_without_brackets)
{
    static const char *const senders[] = {"<a@example.net>", "a@example.net",
                                          " <\"a@b\"@example.net>", "<>"};
    for (size_t i = 0; i < COUNT_OF(senders); i++) {
        struct extraction extraction;
        struct buffer found = {0};
        extraction_begin(&extraction);
        struct extractor extractor;
        extractor_init(&extractor, &extraction.findings, NULL);
        extractor_envelope(&extractor, span_of(senders[i]));
        extractor_free(&extractor);
        extraction_describe(&extraction, &found);
        assert_string_equal(buffer_text(&found),
                            strchr(senders[i], '@') ? "example.net=envelope" : "");
        buffer_free(&found);
        extraction_free(&extraction);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(addresses_are_read_in_their_full_syntax),
        cmocka_unit_test(each_field_gives_its_role),
        cmocka_unit_test(subjects_are_decoded),
        cmocka_unit_test(the_body_starts_where_an_mta_starts_it),
        cmocka_unit_test(the_envelope_comes_with_or_without_brackets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
