#include "extract/url/embedded.h"
#include "extract/url/path_reader.h"
#include "mail/fields.h"
#include "tests/unit/support/finds.h"

#define FOUND "example.net=link"
#define LINK "<a href=//example.net>"

enum { PADDING = 3 * URL_WINDOW };

TEST(padding_in_a_url_hides_nothing)
{
    static const char *const cases[][3] = {
        {"", " \t", "//example.net"},
        {"http:", "/\\", "example.net"},
        {"http://", "a", "@example.net"},
        {"http://", "a:@", "example.net"},
        {"http://a.example:", "1a", "@example.net"},
        {"http://exam", "\u00ad", "ple.net"},
        {"http://exam", "%E2%80%8B", "ple.net"},
        {"http://exam", "&#10;", "ple.net"},
        {"http://example.net:", "0", "80/"},
        {"http://example.net", " ", ""},
        {"http://example.net/", "a/", ""},
        {"data:text/html,", "a", "%3Ca href=//example.net>"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer before = {0};
        struct buffer after = {0};
        buffer_printf(&before, HTML_HEAD "<a href=\"%s", cases[i][0]);
        buffer_printf(&after, "%s\">", cases[i][2]);
        assert_padded_finds(buffer_text(&before), cases[i][1], PADDING, buffer_text(&after), FOUND);
        buffer_free(&before);
        buffer_free(&after);
    }
}

TEST(padding_elsewhere_hides_nothing)
{
    assert_padded_finds(HTML_HEAD "<img src='data:image/png;base64,", "A", PADDING, "'>" LINK,
                        FOUND);
    assert_padded_finds(HTML_HEAD "<a ", "a", PADDING, "=b href=//example.net>", FOUND);
    assert_padded_finds(HTML_HEAD "http://exam", "<b></b>", PADDING, "ple.net", FOUND);
    assert_padded_finds(PLAIN_HEAD, "a", PADDING, "http://example.net", FOUND);
    assert_padded_finds(PLAIN_HEAD, "-", PADDING, "example.net", "example.net=mention");
    assert_padded_finds(PLAIN_HEAD, "a", PADDING, "@example.net", "example.net=mailto");
    assert_padded_finds(PLAIN_HEAD "http://", "a", PADDING, "@example.net", FOUND);
    assert_padded_finds(PLAIN_HEAD "http://exam", "\u200b", PADDING, "ple.net", FOUND);
    assert_padded_finds("Content-Type: text/html; a=", "b", PADDING, "\n\n" LINK, FOUND);
    assert_padded_finds("From: \"", "a", PADDING, "\" <a@example.net>\n", "example.net=from");
    assert_padded_finds("X-Filler: ", "a", MAX_FIELD, "\n" HTML_HEAD LINK, FOUND);
    assert_padded_finds("Content-Type: multipart/mixed; boundary=b\n\n--b", " ", PADDING,
                        "\n" HTML_HEAD LINK, FOUND);
}

TEST(an_embedded_url_is_found_whole_at_the_edge_of_a_window)
{
    for (size_t size = URL_WINDOW - 40; size < URL_WINDOW; size += 3)
        assert_padded_finds(PLAIN_HEAD "http://example.net/?", "a", size,
                            "&u=http%3A%2F%2Fa.example.community",
                            "a.example.community=redirect " FOUND);
}

TEST(what_is_too_long_to_hold_is_partial)
{
    assert_padded_finds("Subject: ", "a", MAX_FIELD, " example.org\n" HTML_HEAD LINK,
                        FOUND " partial=length");
    assert_padded_finds(PLAIN_HEAD "http://example.net/?u=http://", "a", PADDING, "@example.org",
                        FOUND " partial=length");
}

static void assert_wrapped_finds(size_t layers, const char *expected)
{
    assert_padded_finds(PLAIN_HEAD "http://example.net/?u=http%", "25", 2 * (layers - 1),
                        "3A//example.org", expected);
}

TEST(wrapping_is_opened_up_to_the_limit)
{
    assert_wrapped_finds(MAX_WRAPPING, FOUND " example.org=redirect");
    assert_wrapped_finds(MAX_WRAPPING + 1, FOUND " partial=redirects");
}

static void assert_nested_finds(const char *level, size_t depth, const char *expected)
{
    assert_padded_finds("", level, depth * strlen(level), "\nhttp://example.net", expected);
}

TEST(nesting_is_read_up_to_the_limit)
{
    static const char *const levels[] = {
        "Content-Type: multipart/mixed; boundary=b\n\n--b\n",
        "Content-Type: message/rfc822\n\n",
        "Content-Type: message/rfc822\nContent-Transfer-Encoding: quoted-printable\n\n",
    };
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        assert_nested_finds(levels[i], MAX_DEPTH, FOUND);
        /* The last delimiter also serves the multipart around the one that is too deep. */
        assert_nested_finds(levels[i], MAX_DEPTH + 1, i ? "partial=depth" : FOUND " partial=depth");
    }
    assert_padded_finds(HTML_HEAD, "<!--[if a]>", 100, LINK, "partial=depth");
    assert_padded_finds(HTML_HEAD, "<iframe/>", 100, LINK, FOUND);
}

TEST(parts_are_read_up_to_the_limit)
{
    const char *head = "Content-Type: multipart/mixed; boundary=b\n\n";
    const char *part = "--b\n\n";
    size_t size = MAX_PARTS * strlen(part);
    assert_padded_finds(head, part, size, "http://example.net\n--b--", FOUND);
    assert_padded_finds(head, part, size + 1, "http://example.net", "partial=parts");
}

static void read_numbered(struct extraction *extraction, const char *before, const char *suffix,
                          size_t count, const char *after)
{
    struct buffer message = {0};
    buffer_add_text(&message, before);
    for (size_t i = 0; i < count; i++)
        buffer_printf(&message, " a%zu%s", i, suffix);
    buffer_add_text(&message, after);
    extraction_begin(extraction);
    extraction_read_message(extraction, buffer_span(&message), CUT_WHOLE);
    buffer_free(&message);
}

TEST(hosts_are_kept_up_to_the_limit)
{
    for (size_t over = 0; over <= 1; over++) {
        struct extraction extraction;
        read_numbered(&extraction, "\n", ".example", MAX_HOSTS + over, " a0.example");
        assert_int_equal(extraction.findings.hosts.count, MAX_HOSTS);
        assert_int_equal(extraction.findings.limits, over ? LIMIT_HOSTS : 0);
        extraction_free(&extraction);
    }
}

TEST(hosts_cannot_crowd_out_the_author)
{
    struct extraction extraction;
    read_numbered(&extraction, "Subject:", ".example", MAX_HOSTS + 100, "\nFrom: a@example.net\n");
    assert_string_equal(extraction.findings.last->name, "example.net");
    assert_int_equal(extraction.findings.last->roles, ROLE_FROM);
    extraction_free(&extraction);
}

TEST(too_many_contacts_of_one_kind_spare_the_others)
{
    struct extraction extraction;
    read_numbered(&extraction, "\n", "@example.net", MAX_CONTACTS + 1, " http://example.net/a");
    const struct findings *findings = &extraction.findings;
    assert_true(contacts_have(&findings->contacts, "https://example.net/a"));
    assert_false(contacts_overflowed(&findings->contacts, "https://example.net/b"));
    assert_true(contacts_overflowed(&findings->contacts, "mailto:b@example.net"));
    assert_int_equal(extraction.findings.limits, 0);
    extraction_free(&extraction);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(padding_in_a_url_hides_nothing),
        cmocka_unit_test(padding_elsewhere_hides_nothing),
        cmocka_unit_test(an_embedded_url_is_found_whole_at_the_edge_of_a_window),
        cmocka_unit_test(what_is_too_long_to_hold_is_partial),
        cmocka_unit_test(wrapping_is_opened_up_to_the_limit),
        cmocka_unit_test(nesting_is_read_up_to_the_limit),
        cmocka_unit_test(parts_are_read_up_to_the_limit),
        cmocka_unit_test(hosts_are_kept_up_to_the_limit),
        cmocka_unit_test(hosts_cannot_crowd_out_the_author),
        cmocka_unit_test(too_many_contacts_of_one_kind_spare_the_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
