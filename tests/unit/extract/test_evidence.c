#include "tests/unit/support/finds.h"

TEST(a_link_that_shows_another_domain_is_masked)
{
    assert_cases(
        HTML_HEAD,
        {"<a href=\"http://example.net\">example.org</a>", "example.net=link! example.org=mention"},
        {"<a href=\"http://example.net\">Log in at <b>www.exam</b>ple.org/a now</a>",
         "example.net=link! www.example.org=link"},
        {"<a href=\"http://example.net\">help@example.org</a>",
         "example.net=link! example.org=mailto"},
        {"<a href=\"http://example.net\"><table><td>example.org</table></a>",
         "example.net=link! example.org=mention"},
        {"<a href=\"http://example.net\">example.org", "example.net=link! example.org=mention"},
        {"<a href=\"//a.github.io\">b.github.io</a>", "a.github.io=link! b.github.io=mention"},
        {"<a href=\"https://example.org/?u=https%3A%2F%2Fexample.net%2Fa\">example.org</a>",
         "example.net=redirect! example.org=link,mention"},
        {"<a href=\"https://example.org/?u=https%3A%2F%2Fexample.net%2Fa\">example.net</a>",
         "example.net=redirect,mention example.org=link!"});
}

TEST(an_outlook_button_is_a_link_with_text)
{
    assert_cases(
        HTML_HEAD,
        {"<!--[if mso]><v:roundrect href=\"http://example.net\"><w:anchorlock/>"
         "<center>example.org</center></v:roundrect><![endif]-->",
         "example.net=link! example.org=mention"},
        {"<v:rect href=//example.net><v:textbox>example.net</v:textbox></v:rect> example.org",
         "example.net=link,mention example.org=mention"},
        {"<v:rect href=//example.net>Go</v:rect> example.org",
         "example.net=link example.org=mention"},
        {"<v:rect href=\"//example.net\"/> example.org <a>example.com</a>",
         "example.com=mention example.net=link example.org=mention"},
        {"<a href=//example.net><v:rect></v:rect>example.org</a>",
         "example.net=link! example.org=mention"},
        {"<rect href=//example.net>example.org", "example.net=link example.org=mention"});
}

TEST(the_target_in_the_query_of_the_shown_url_is_no_excuse)
{
    assert_cases(
        HTML_HEAD,
        {"<a href=//example.net>http://example.org/?r=http://example.net</a>",
         "example.net=link,redirect! example.org=link"},
        {"<a href=//example.org/?r=http://example.net>http://example.org/?r=http://example.net</a>",
         "example.net=redirect example.org=link"});
}

TEST(text_that_touches_a_link_is_not_its_text)
{
    assert_cases(HTML_HEAD,
                 {"See our offers.<a href=//example.net>click here</a>", "example.net=link"},
                 {"<b>Site</b><a href=//example.net>example.net</a>", "example.net=link,mention"},
                 {"<a href=//example.net>example</a><a href=//example.net>.org</a>",
                  "example.net=link! example.org=mention"});
}

TEST(other_links_are_not)
{
    assert_cases(
        HTML_HEAD, {"<a href=\"http://example.net\">click here</a>", "example.net=link"},
        {"<a href=\"http://example.net\">invoice.pdf, photos.zip</a>", "example.net=link"},
        {"<a href=\"//a.example.net\">WWW.EXAMPLE.NET</a>",
         "a.example.net=link www.example.net=link"},
        {"<a href=\"//xn--bcher-kva.example\">b\u00fccher.example</a>",
         "xn--bcher-kva.example=link,mention"},
        {"<a "
         "href=\"https://example.org/?u=https%3A%2F%2Fexample.net%2Fa\">https://example.org/"
         "?u=https%3A%2F%2Fexample.net%2Fa</a>",
         "example.net=redirect example.org=link"},
        {"<a href=\"http://example.net\"><img src=//example.org></a>",
         "example.net=link example.org=image"},
        {"example.org<a href=\"http://example.net\">a</a>", "example.net=link example.org=mention"},
        {"<a href=\"http://example.net\">a </a>example.org",
         "example.net=link example.org=mention"},
        {"<td><a href=\"http://example.net\"><td>example.org",
         "example.net=link example.org=mention"},
        {"<a href=\"http://example.net\"><a>example.org", "example.net=link example.org=mention"});
}

static bool has_contact(const char *message, const char *uri)
{
    bool has[2];
    for (uint64_t cut = CUT_WHOLE; cut <= CUT_BYTES; cut++) {
        struct extraction extraction;
        extraction_begin(&extraction);
        extraction_read_message(&extraction, span_of(message), cut);
        has[cut] = contacts_have(&extraction.findings.contacts, uri);
        extraction_free(&extraction);
    }
    assert_int_equal(has[CUT_WHOLE], has[CUT_BYTES]);
    return has[CUT_WHOLE];
}

#define PAGE "https://broker.example/a/cheap?ref=1"
#define ADDRESS "mailto:Sales%2B1@broker.example?subject=Offer"
#define PHONE "tel:+31-26-352-5500;ext=1"

TEST(a_page_is_its_host_and_path)
{
    assert_true(has_contact(PLAIN_HEAD "(HTTP://BROKER.example/a/cheap).", PAGE));
    assert_true(has_contact(PLAIN_HEAD "http://u@broker.example:80/a/cheap?b#c", PAGE));
    assert_true(has_contact(PLAIN_HEAD "broker.example/a/cheap,", PAGE));
    assert_true(has_contact(
        PLAIN_HEAD "https://example.org/?u=https%3A%2F%2Fbroker.example%2Fa%2Fcheap&b", PAGE));
    assert_true(has_contact(PLAIN_HEAD "https://google.com/amp/s/broker.example/a/cheap", PAGE));
    assert_true(has_contact(
        PLAIN_HEAD "https://urldefense.com/v3/__https://broker.example/a/cheap__;!!a$", PAGE));
    assert_true(has_contact(HTML_HEAD "<a href=\"//broker.example\\b/../a/./%63heap\">", PAGE));
    assert_true(has_contact(HTML_HEAD "<base href=//broker.example/a/b><a href=cheap>", PAGE));
    assert_true(has_contact(PLAIN_HEAD "http://broker.example", "https://broker.example/"));
    assert_true(
        has_contact(HTML_HEAD "<a href=\"//broker.example/?a\">", "https://broker.example"));
    assert_false(has_contact(PLAIN_HEAD "https://broker.example/a/cheaper", PAGE));
    assert_false(has_contact(PLAIN_HEAD "https://broker.example/a/cheap/b", PAGE));
    assert_false(has_contact(PLAIN_HEAD "https://broker.example/a/Cheap", PAGE));
    assert_false(has_contact(PLAIN_HEAD "https://broker.example/", PAGE));
    assert_false(has_contact(PLAIN_HEAD "https://www.broker.example/a/cheap", PAGE));
    assert_false(has_contact(HTML_HEAD "<img src=https://broker.example/a/cheap>", PAGE));
    assert_false(has_contact(
        HTML_HEAD "<img src=https://example.org/?u=https://broker.example/a/cheap>", PAGE));
    assert_false(has_contact(PLAIN_HEAD "broker.example", "https://broker.example/"));
}

TEST(an_address_counts_in_the_body_and_reply_to)
{
    assert_true(has_contact(PLAIN_HEAD "Write to...sales+1@BROKER.example.", ADDRESS));
    assert_true(
        has_contact(HTML_HEAD "<a href=\"mailto:sales+1%40broker.example?body=a\">", ADDRESS));
    assert_true(has_contact("Reply-To: A <sales+1@broker.example>\n", ADDRESS));
    assert_false(has_contact("From: sales+1@broker.example\n", ADDRESS));
    assert_false(has_contact(PLAIN_HEAD "presales+1@broker.example sales@broker.example", ADDRESS));
}

TEST(a_phone_number_counts_however_it_is_written)
{
    assert_true(has_contact(PLAIN_HEAD "call +31 26 352 55 00.", PHONE));
    assert_true(has_contact(PLAIN_HEAD "+31 (0)26 352.5500 24 hours", PHONE));
    assert_true(has_contact(PLAIN_HEAD "0031 26/3525500", PHONE));
    assert_true(has_contact(PLAIN_HEAD "(026) 352\u20135500", PHONE));
    assert_true(has_contact(HTML_HEAD "<a href=\"tel:%2B31263525500\">", PHONE));
    assert_true(has_contact(HTML_HEAD "+31&nbsp;26 <b>352</b>\n   5500", PHONE));
    assert_true(has_contact(PLAIN_HEAD "(201) 555-0123", "tel:+1-201-555-0123"));
    assert_false(has_contact(PLAIN_HEAD "+31 26 352 5501", PHONE));
    assert_false(has_contact(PLAIN_HEAD "+32 26 352 5500", PHONE));
    assert_false(has_contact(PLAIN_HEAD "+31 26 352 55001", PHONE));
    assert_false(has_contact(PLAIN_HEAD "9931263525500", PHONE));
    assert_false(has_contact(PLAIN_HEAD "+31 26 or 352 5500", PHONE));
}

TEST(a_mailto_may_name_its_recipient_in_a_field)
{
    const char *message = PLAIN_HEAD "Write to sales@broker.example";
    assert_true(has_contact(message, "mailto:?to=sales@broker.example"));
    assert_true(has_contact(
        message, "mailto:a@b.example?x=1&CC=c@d.example%2CSales%20%3Csales%40broker.example%3E"));
    assert_false(has_contact(message, "mailto:?subject=sales@broker.example"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_link_that_shows_another_domain_is_masked),
        cmocka_unit_test(an_outlook_button_is_a_link_with_text),
        cmocka_unit_test(the_target_in_the_query_of_the_shown_url_is_no_excuse),
        cmocka_unit_test(text_that_touches_a_link_is_not_its_text),
        cmocka_unit_test(other_links_are_not),
        cmocka_unit_test(a_page_is_its_host_and_path),
        cmocka_unit_test(an_address_counts_in_the_body_and_reply_to),
        cmocka_unit_test(a_phone_number_counts_however_it_is_written),
        cmocka_unit_test(a_mailto_may_name_its_recipient_in_a_field),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
