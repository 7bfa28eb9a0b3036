#include "cli/mailbox/attached.h"
#include "tests/unit/support/unit.h"

#define MULTIPART(boundary) "Content-Type: multipart/mixed; boundary=" boundary "\n\n"
#define ATTACHED "Content-Type: message/rfc822\n\n"

static void add_message(void *out, struct span message, enum fidelity fidelity)
{
    assert_int_equal(fidelity, MESSAGE_EXACT);
    buffer_printf(out, "[%.*s]", SPAN_ARGS(span_trim(message)));
}

static void assert_attached(const char *part, bool saw_all, const char *expected)
{
    struct buffer report = {0}, out = {0};
    buffer_printf(&report, MULTIPART("b") "--b\n\nFrom: pasted\n--b\n%s\n--b--\n", part);
    assert_int_equal(attached_find(buffer_span(&report), NULL, add_message, &out), saw_all);
    assert_string_equal(buffer_text(&out), expected);
    buffer_free(&report);
    buffer_free(&out);
}

TEST(a_message_is_found_however_it_is_attached)
{
    assert_attached(ATTACHED "To: a\n\nx\n--b\n" ATTACHED "To: b", true, "[To: a\n\nx][To: b]");
    assert_attached("Content-Type: text/plain; name=a.EML\n\nTo: a", true, "[To: a]");
    assert_attached("Content-Type: application/octet-stream\nContent-Transfer-Encoding: base64\n\n"
                    "VG86IGEK",
                    true, "[To: a]");
    assert_attached("Content-Type: multipart/digest; boundary=d\n\n--d\n\nTo: a\n--d--", true,
                    "[To: a]");
    assert_attached("Content-Type: message/rfc822\n\n\xef\xbb\xbfTo: a", true, "[To: a]");
}

TEST(nesting_without_end_is_given_up)
{
    struct buffer part = {0};
    for (int i = 0; i < 1000; i++)
        buffer_printf(&part, MULTIPART("%d") "--%d\n", i, i);
    assert_attached(buffer_text(&part), false, "");
    buffer_free(&part);
}

TEST(only_the_outermost_attached_message_is_taken_out)
{
    assert_attached(ATTACHED "To: a\n" ATTACHED "To: b", true, "[To: a\n" ATTACHED "To: b]");
}

TEST(what_is_no_message_is_not_taken_for_one)
{
    assert_attached("Content-Type: image/png\n\n\x89PNG", true, "");
    assert_attached("Content-Type: message/delivery-status\n\nDate: today", true, "");
    assert_attached(ATTACHED "Not a message", false, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nesting_without_end_is_given_up),
        cmocka_unit_test(a_message_is_found_however_it_is_attached),
        cmocka_unit_test(only_the_outermost_attached_message_is_taken_out),
        cmocka_unit_test(what_is_no_message_is_not_taken_for_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
