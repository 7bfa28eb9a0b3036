#include "cli/mailbox/attached.h"
#include "cli/mailbox/parts.h"
#include "tests/unit/support/unit.h"

#define MULTIPART(boundary) "Content-Type: multipart/mixed; boundary=" boundary "\n\n"
#define ATTACHED "Content-Type: message/rfc822\n\n"

static bool add_part(void *out, const struct stored_part *part)
{
    buffer_printf(out, "%s=%.*s ", part->number, SPAN_ARGS(span_first(part->body, 1)));
    return true;
}

static void assert_parts(const char *message, const char *expected)
{
    struct buffer out = {0};
    assert_true(parts_walk(span_of(message), add_part, &out));
    assert_string_equal(buffer_text(&out), expected);
    buffer_free(&out);
}

TEST(parts_are_numbered_as_in_imap)
{
    assert_parts("To: a\n\nx", "1=x ");
    assert_parts(MULTIPART("b") "preamble\n--b\n\nx\n--b \r\n" MULTIPART(
                     "bb") "--bb\n\ny\n--bb\n\nz\n--bb--\n"
                           "--b\n" ATTACHED
                           "To: a\n\nv\n--b\n" ATTACHED MULTIPART("c") "--c\n\nw\n--b--\n--b\n\n!",
                 "1=x 2.1=y 2.2=z 3=T 3.1=v 4=C 4.1=w ");
}

TEST(nesting_without_end_is_given_up)
{
    struct buffer message = {0}, out = {0};
    for (int i = 0; i < 1000; i++)
        buffer_add_text(&message, ATTACHED);
    assert_false(parts_walk(buffer_span(&message), add_part, &out));
    buffer_free(&message);
    buffer_free(&out);
}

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
        cmocka_unit_test(parts_are_numbered_as_in_imap),
        cmocka_unit_test(nesting_without_end_is_given_up),
        cmocka_unit_test(a_message_is_found_however_it_is_attached),
        cmocka_unit_test(only_the_outermost_attached_message_is_taken_out),
        cmocka_unit_test(what_is_no_message_is_not_taken_for_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
